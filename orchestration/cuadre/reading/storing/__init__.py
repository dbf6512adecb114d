"""Last step: the rows of all the files become one stored table."""
