"""Sets a run against the operator's statement. The SQL that decides it is in the folder sql/compare."""

from cuadre.workbench.compare.comparison import Earlier, connect_comparison, find_earlier, item_of_line
from cuadre.workbench.compare.options import Choices, Scope, Tolerances, claim_bar
from cuadre.workbench.compare.statement import has_statement

__all__ = [
    "Choices",
    "Earlier",
    "Scope",
    "Tolerances",
    "claim_bar",
    "connect_comparison",
    "find_earlier",
    "has_statement",
    "item_of_line",
]
