"""The rulebook's formulas as the user's language writes them."""

import re
from collections.abc import Mapping

from cuadre.language import written
from cuadre.messages import _
from cuadre.workbench.explain.words import term_value

_NAME = re.compile(r"[a-z][a-z0-9_]*")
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
    formula = in_marks(formula)

    def value(match: re.Match[str]) -> str:
        if match[0] not in terms:
            return match[0]
        text = term_value(terms[match[0]])
        stands_alone = match[0] == formula or formula[match.start() - 1 : match.end() + 1] == f"({match[0]})"
        return f"({text})" if text.startswith("-") and not stands_alone else text

    return _NAME.sub(value, formula)
