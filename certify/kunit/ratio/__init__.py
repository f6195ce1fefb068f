"""γ*_k, the tight ratio against the LP: the search for a partition, and the result."""
