"""Searches for the witnesses of a forecast's values. The checker bounds each one."""
