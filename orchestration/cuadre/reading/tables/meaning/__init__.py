"""Works out a table's units, signs and time zones from its file, and refuses it where they are in doubt."""
