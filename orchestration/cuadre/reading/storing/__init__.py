"""Merges the rows of all the files into one stored table, and checks them."""
