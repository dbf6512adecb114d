"""Turns files into the typed input tables of one month."""
