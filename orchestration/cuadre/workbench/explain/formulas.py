"""The rulebook's formulas as the user's language writes them."""

import re
from collections.abc import Mapping

from cuadre.language import written
from cuadre.messages import _
from cuadre.workbench.explain.words import term_value
from cuadre.workbench.remembering import remembered

_NAME = re.compile(r"([a-z][a-z0-9_]*)")
_DECIMAL_POINT = re.compile(r"(?<=[0-9])\.(?=[0-9])")


def in_marks(formula: str) -> str:
    """Where the decimal mark is a comma, semicolons set a function's arguments apart, as in a spreadsheet."""
    formula = re.sub(r"\bbest(?=\()", _("best"), formula)
    if "," not in written(0.5):
        return formula
    depth, marks = 0, []
    for mark in formula:
        depth += (mark == "(") - (mark == ")")
        marks.append(";" if mark == "," and depth else mark)
    return _DECIMAL_POINT.sub(",", "".join(marks))


def with_values(formula: str, terms: Mapping[str, str | None]) -> str:
    """Takes the rulebook's own form of the formula, and not what `in_marks` gives."""
    start, names = _pieces(formula)
    pieces = [start]
    for name, stands_alone, after in names:
        text = term_value(terms[name]) if name in terms else name
        pieces += f"({text})" if text.startswith("-") and not stands_alone else text, after
    return "".join(pieces)


@remembered
def _pieces(formula: str) -> tuple[str, list[tuple[str, bool, str]]]:
    """What comes before the first name; then each name, whether it needs no brackets, and what follows it."""
    pieces = _NAME.split(in_marks(formula))
    return pieces[0], [
        (name, name == formula or (before.endswith("(") and after.startswith(")")), after)
        for before, name, after in zip(pieces[:-1:2], pieces[1::2], pieces[2::2], strict=True)
    ]
