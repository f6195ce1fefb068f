"""Bid prices: the search for the tables, the rule that plays them, and the price file."""
