"""The online rules, one file each, and their catalogue."""
