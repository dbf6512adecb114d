"""Empties the powers of telemetry that are no measure: words, sentinels, and samples marked as bad."""

import re
from collections import Counter, defaultdict
from functools import reduce
from operator import or_

import polars as pl

from cuadre.errors import InputError
from cuadre.messages import Message
from cuadre.reading.cells.columns import as_text, mapped, only
from cuadre.reading.cells.number_text import parse_number
from cuadre.reading.grids.sample_quality import SENTINELS, verdicts
from cuadre.reading.grids.words import NUMERIC_CELL, folded, means_no_value, trimmed
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.parts import Part

# A cheap first cut, which plain figures do not pass.
_ODD_TEXT = rf"[^0-9.,{NUMERIC_CELL}-]|-(999|9+[.,]999|32[.,]?76)|[0-9]{{13}}|^[^0-9]*$"
# `12 MW` and `1O0` are figures, well or badly written. `I/O Timeout` and `[-11059] No Good Data` are not.
_WORD = re.compile(r"[^0-9]*|([^\W\d]{3}|\[|.*#).*")
_TOO_LARGE = 1e12


class NotTaken:
    """One pass over a file. What a column's codes mean must hold down to its last row."""

    def __init__(self, meaning: Meaning) -> None:
        self.meaning, self.layout = meaning, meaning.layout
        self.parts = self.layout.parts or [Part(self.layout.positions)]
        # Some historians give OPC's code beside a summary of it in codes of their own.
        of_opc = [index for index in meaning.others.quality if "opc" in folded(self.layout.headers[index])]
        self.owners = {index: self._unit_of(index) for index in of_opc or meaning.others.quality}
        self.counts: dict[str, Counter[str]] = defaultdict(Counter)
        self.judged: dict[tuple[int, str], bool | None] = {}

    def emptied(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Where a unit has a column each way, a bad one spoils both."""
        marks = {at: as_text(rows[str(at)]) for at in self.owners}
        for at, cells in marks.items():
            for text, count in cells.fill_null("").value_counts().iter_rows():
                self._counts(at)["" if means_no_value(trimmed(text)) else trimmed(text)] += count
        marked = [(self.owners[at], self._is_marked_bad(at, cells)) for at, cells in marks.items()]
        powers: dict[str | None, list[pl.Series]] = defaultdict(list)
        for part in self.parts:
            powers[part.unit].append(rows[str(part.positions["power_mw"])])
        emptied = []
        for unit, columns in powers.items():
            bad = [is_bad for owner, is_bad in marked if owner in (None, unit)]
            is_bad = reduce(or_, [*bad, *map(self._is_no_measure, columns)]).fill_null(False)
            emptied += [only(~is_bad, cells) for cells in columns if is_bad.any()]
        return rows.with_columns(emptied)

    def _is_no_measure(self, cells: pl.Series) -> pl.Series:
        if cells.dtype.is_numeric():
            figures = cells.cast(pl.Float64)
            is_too_large = figures.abs().fill_nan(0) >= _TOO_LARGE
            return figures.round(3).is_in(list(map(float, SENTINELS))) | is_too_large
        texts = as_text(cells)
        odd = texts.filter(texts.str.contains(_ODD_TEXT)).unique()
        return texts.is_in(list(filter(self._is_word_or_sentinel, odd)))

    def _is_word_or_sentinel(self, text: str) -> bool:
        mark = self.meaning.settings.decimal_mark or self.meaning.grid.usual_mark
        bare = trimmed(text)
        number = parse_number(bare, "." if text.startswith(NUMERIC_CELL) else mark) or parse_number(bare)
        if number is None:
            return bool(_WORD.fullmatch(bare)) and not means_no_value(bare)
        return float(number) in SENTINELS or abs(number) >= _TOO_LARGE

    def _unit_of(self, index: int) -> str | None:
        """The unit in its header; else the one beside it, if each has its own. None for the whole row."""
        header = folded(self.layout.headers[index])
        if named := [part.unit for part in self.parts if part.unit and folded(part.unit) in header]:
            return max(named, key=len)
        units = {part.positions["power_mw"]: part.unit for part in self.parts}
        quality = set(self.meaning.others.quality)
        sides = (side for side in (1, -1) if quality >= {at + side for at in units})
        return next((units.get(index - side) for side in sides), None)

    def _counts(self, index: int) -> Counter[str]:
        """The units' columns are judged together, since one unit's may be bad from top to bottom."""
        return self.counts[folded(self.layout.headers[index]).replace(folded(self.owners[index] or ""), "")]

    def _is_marked_bad(self, index: int, cells: pl.Series) -> pl.Series:
        name, counts = self.layout.name(index), self._counts(index)
        good = {text.casefold() for text in self.meaning.settings.good_quality}
        found = {mark: mark.casefold() in good for mark in counts} if good else verdicts(name, counts)
        for mark, is_good in sorted(found.items()):
            if is_good is None or self.judged.setdefault((index, mark), is_good) != is_good:
                usual = sorted(counts, key=lambda mark: (-counts[mark], mark))
                paste = self.layout.paste(good_quality=[one for one in usual if found[one]] or usual[:1])
                problem = Message(
                    "this column holds {marks}, and nothing tells for sure which of them mark a good sample. "
                    "If it says nothing of the samples' quality, name it in ignore_columns. If these, and "
                    "no others, are the good ones, {paste}",
                    marks=", ".join(map(repr, usual[:6])),
                    paste=paste,
                )
                raise InputError([self.layout.fault(problem, column=name)])
        return mapped(cells.fill_null(""), lambda mark: found.get(mark) is False, pl.Boolean())
