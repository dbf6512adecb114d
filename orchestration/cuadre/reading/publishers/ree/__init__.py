"""Reads the files of Red Eléctrica, the system operator."""
