"""Converts the rows of a grid to figures in the stored units, with their periods and signs."""
