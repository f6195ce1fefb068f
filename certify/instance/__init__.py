"""What an instance is, and when it is valid."""
