"""Building the Coq library `Ocrs`, auditing its theorems, and proving certificates with it."""
