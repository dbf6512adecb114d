"""Reads the documents of ENTSO-E and IEC 62325."""
