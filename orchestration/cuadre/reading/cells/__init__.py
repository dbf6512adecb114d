"""Third step: a column of cells gets its type."""
