"""Bounds for Poisson demand and continuous rewards. docs/guides/forecasts.md has the proofs."""
