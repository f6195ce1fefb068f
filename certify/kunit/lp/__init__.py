"""θ*(p), the optimum of the k-unit LP: its two duals, its results and their report."""
