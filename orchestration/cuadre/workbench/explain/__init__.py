"""Shows why a ledger line is what it is, from what its run stored. It computes no money."""

from cuadre.workbench.explain.evidence import InputRow
from cuadre.workbench.explain.lines import Explanation, explain_lines, month_of_line
from cuadre.workbench.explain.text import as_text

__all__ = ["Explanation", "InputRow", "as_text", "explain_lines", "month_of_line"]
