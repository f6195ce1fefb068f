"""Bounds on γ*_k, and the bounds that it is compared with."""
