"""The optimum of the k-unit LP for given probabilities."""
