"""Reads the files of OMIE, the market operator."""
