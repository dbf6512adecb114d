"""Sets a run against the operator's statement."""

from cuadre.reports.compare.differences import Scope, Tolerances, connect_comparison

__all__ = ["Scope", "Tolerances", "connect_comparison"]
