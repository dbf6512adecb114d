"""The files of OMIE, the market operator."""
