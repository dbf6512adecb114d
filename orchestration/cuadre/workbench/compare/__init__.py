"""Sets a run against the operator's statement."""

from cuadre.workbench.compare.comparison import Earlier, connect_comparison, find_earlier, item_of_line
from cuadre.workbench.compare.differences import Scope, Tolerances
from cuadre.workbench.compare.statement import has_statement

__all__ = [
    "Earlier",
    "Scope",
    "Tolerances",
    "connect_comparison",
    "find_earlier",
    "has_statement",
    "item_of_line",
]
