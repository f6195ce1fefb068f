"""The ratio against the prophet with k units."""
