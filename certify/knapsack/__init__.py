"""The knapsack problem (Sections 4 and 5): constants, best-fit, and the hard instances."""
