"""Plots. Only these modules import matplotlib."""
