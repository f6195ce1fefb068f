"""Whole tasks, from a user's input to a result that prints."""
