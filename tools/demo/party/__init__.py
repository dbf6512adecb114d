"""Writes the synthetic month of one party, November 2025, and Red Eléctrica's statements of it."""
