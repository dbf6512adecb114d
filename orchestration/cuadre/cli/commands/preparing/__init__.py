"""The commands that gather and look over a month's files."""
