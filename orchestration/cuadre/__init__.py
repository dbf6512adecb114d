"""Cuadre: the settlement warehouse for the adjustment services of Spain's electricity system."""

__version__ = "0.1.0"
