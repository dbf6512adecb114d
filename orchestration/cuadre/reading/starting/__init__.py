"""Writes blank input templates, and inspects the user's files before a settlement."""
