"""Bounds for Poisson demand and continuous rewards. docs/mathematics/values.md has the proofs."""
