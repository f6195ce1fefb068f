"""What an instance or a forecast is, and when it is valid."""
