"""Best-fit, its invariant, and the knapsack and unit-density constants."""
