"""Writes the synthetic demo month. It shares no arithmetic with the product, so each checks the other."""
