"""Renders the pages of docs/reference. `python -m tools.generate` writes them."""
