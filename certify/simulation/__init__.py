"""Playing policies on random arrivals, beside the prophet in hindsight."""
