"""One module for each command, in a folder for each step of a month's work."""
