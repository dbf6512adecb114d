"""Adapters between a workspace and the algorithms: a module per replay, and what they share."""
