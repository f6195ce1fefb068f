"""The policies as objects for a user's own program."""
