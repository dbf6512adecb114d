"""The commands that make, list and check runs."""
