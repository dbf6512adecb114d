"""Adapters between a draft and the algorithms: a module per replay, and what they share."""
