"""The documents of ENTSO-E and IEC 62325."""
