"""Joins a header of two rows: `Energía` over `kWh`, or `Subir` over `Energía` and `Precio`."""

import re
from itertools import zip_longest

from cuadre.core.tables import input_tables
from cuadre.reading.grids.headers import HEADER_SEARCH_ROWS, heading, is_known_header, known_header_count
from cuadre.reading.grids.qualifiers import qualifiers
from cuadre.reading.grids.words import folded

_FORMAT_HINT = re.compile(r"(?i)\W*(|h|min|dd.*|aaaa.*|yyyy.*|hh.*)\W*")


def join_header(top: list[list[str]]) -> int | None:
    """Puts the one header in the upper of the two rows, empties the lower, and gives the upper's number."""
    counts = [known_header_count(cells) for cells in top[:HEADER_SEARCH_ROWS]]
    best = counts.index(max(counts)) if any(counts) else -1
    for row in (best, best - 1):
        if 0 <= row < len(top) - 1 and (header := _joined(top[row], top[row + 1], row == best)):
            top[row : row + 2] = header, []
            return row
    return None


def _joined(upper: list[str], lower: list[str], is_upper_the_header: bool) -> list[str] | None:
    if any(re.search(r"\d", cell) and not _is_qualifier(cell) for cell in lower):
        return None
    if not is_upper_the_header and not any(upper[1:]):
        return None  # A title.
    header, group = [], ""
    is_qualified = has_units = has_other_text = False
    for above, below in zip_longest(upper, lower, fillvalue=""):
        # A merged cell over several columns leaves its text in the first.
        is_grouped = _is_sign(below, lower) or lower.count(below) > 1
        above = group = above or (group if below and is_grouped else "")
        both = f"{above} {below}"
        if not above or not below or above == below:
            header.append(above or below)
            group = ""
        elif _is_sign(below, lower) and (_is_header(both) or not is_known_header(above)):
            header.append(both)
            is_qualified = True
        elif _is_qualifier(below) and not qualifiers(below).signs:
            header.append(both)
            is_qualified = True
            has_units |= is_known_header(above) and _is_header(both)
        elif (_is_qualifier(above) or is_known_header(above)) and folded(below) != "up" and _is_header(both):
            header.append(both)
            is_qualified = True
        else:
            header.append(above)
            has_other_text |= not _FORMAT_HINT.fullmatch(below)
    if not is_qualified or (has_other_text and not (has_units and is_upper_the_header)):
        return None
    return header


def _is_header(text: str) -> bool:
    return is_known_header(text) and any(heading(table, text) for table in input_tables())


def _is_qualifier(cell: str) -> bool:
    return len(cell) < 40 and qualifiers(cell).is_bare


def _is_sign(cell: str, row: list[str]) -> bool:
    """`UP` is a programming unit, unless `Down` is beside it."""
    is_a_unit = folded(cell) == "up" and "down" not in map(folded, row)
    return _is_qualifier(cell) and bool(qualifiers(cell).signs) and not is_a_unit
