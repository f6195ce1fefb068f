"""The k-unit problem (Section 3): γ*_k, θ*(p), the ratio against the prophet, and Table 1."""
