"""Finds the files under the user's paths, unpacks them and decodes their text."""
