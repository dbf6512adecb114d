"""Holds the helpers that the readers of the publishers' formats share."""
