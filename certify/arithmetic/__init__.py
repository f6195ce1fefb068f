"""Exact numbers, enclosures and precision control. Everything here is trusted."""
