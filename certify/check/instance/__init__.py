"""What one instance is worth: to its LP, online and to a prophet."""
