"""Turns a grid of cells into rows of one of the declared tables."""
