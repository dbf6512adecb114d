"""Turns the user's files into the typed input tables of one month."""
