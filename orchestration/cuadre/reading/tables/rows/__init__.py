"""The rows of a laid-out grid, from their cells to figures in the stored units, with their signs."""
