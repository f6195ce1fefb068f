"""What an instance or a forecast is worth: online, to its LP and to a prophet."""
