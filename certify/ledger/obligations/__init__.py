"""Searches for the proof of an obligation, or for a counterexample. They are not trusted."""
