"""Runs each replay on a month's tables: looks up its inputs, calls its algorithm, stores the result."""
