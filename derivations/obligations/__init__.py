"""The steps of the general proofs, each an inequality among a few real numbers."""
