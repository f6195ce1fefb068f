"""An instance in columns, its LP relaxation and its routing."""
