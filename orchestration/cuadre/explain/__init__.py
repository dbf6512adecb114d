"""Shows why a ledger line is what it is, from what its run stored. It computes no money."""

from cuadre.explain.evidence import InputRow
from cuadre.explain.lines import Explanation, explain_lines
from cuadre.explain.text import as_text

__all__ = ["Explanation", "InputRow", "as_text", "explain_lines"]
