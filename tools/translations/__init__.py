"""Keeps the Spanish catalogs in step with the messages of the product."""
