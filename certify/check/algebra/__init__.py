"""Obligations: inequalities among a few real numbers, proved case by case."""
