"""Bounds for Poisson demand and continuous rewards. docs/forecasts.md has the proofs."""
