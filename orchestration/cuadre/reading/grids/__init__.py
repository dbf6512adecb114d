"""Second step: a file becomes a grid of cells that mean nothing yet."""
