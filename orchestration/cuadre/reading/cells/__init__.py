"""Parses columns of cells as numbers, dates, times and words."""
