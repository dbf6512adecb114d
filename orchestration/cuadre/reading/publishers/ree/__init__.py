"""The files of Red Eléctrica, the system operator."""
