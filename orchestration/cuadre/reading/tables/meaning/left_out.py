"""Watches the columns that are left out, down to their last row, for a value that would change a figure."""

import re
from dataclasses import dataclass, field

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.errors import Fault
from cuadre.reading.cells.columns import as_text
from cuadre.reading.grids.qualifiers import Sign, qualifiers
from cuadre.reading.grids.sample_quality import says_bad
from cuadre.reading.grids.words import NUMERIC_CELL, folded, listed, trimmed
from cuadre.reading.tables.meaning.evidence import Doubt
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.meaning.other_columns import measure_in
from cuadre.reading.tables.meaning.scales import as_measure_of
from cuadre.reading.tables.parts import figures_of, is_remark, signed_figures

_FEW_ROWS = 500
_LONGEST_QUALIFIER = 40
_NAMES = re.compile("|".join(listed("prose", "names")))
_POSITIVE = r"^[^-−(]*[1-9][^-]*$"


@dataclass
class LeftOut:
    """A value counts only if it says little else, so names and sentences are harmless."""

    meaning: Meaning
    found: dict[int, tuple[int, str, str]] = field(default_factory=dict)

    def watch(self, rows: pl.DataFrame) -> None:
        for index in self.meaning.others.left_out:
            cells = rows[str(index)]
            if index in self.found or cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
                continue
            for text in _words(as_text(cells)):
                if concern := self._concern(index, trimmed(text)):
                    matter, of_signs = concern
                    matching = rows.filter(as_text(cells) == text)
                    matching = self._with_positive_figures(matching) if of_signs else matching
                    if matching.height:
                        self.found[index] = matching["source_row"][0], trimmed(text), matter
                        break

    def fault(self) -> Fault | None:
        """One refusal for all the columns, so that one setting mends it."""
        if not self.found:
            return None
        others, (index, (row, text, matter)) = self.meaning.others, next(iter(self.found.items()))
        more = [repr(others.name(other)) for other in self.found if other != index]
        likewise = f" (nor can it use {', '.join(more)})" if more else ""
        return Doubt(
            f"this may {matter}, but Cuadre cannot use the column as it is{likewise}",
            "Fill it on every row with such words alone, or correct the figures; or, if it changes nothing",
            others.ignoring(*self.found),
        ).fault(self.meaning.grid.name, row, others.name(index), text)

    def _concern(self, index: int, text: str) -> tuple[str, bool] | None:
        """What the value may mean, and whether that matters only beside a positive figure."""
        meaning, layout, stated = self.meaning, self.meaning.layout, qualifiers(text)
        table, signed = layout.table, signed_figures(layout.table)
        if role := self._measured_otherwise(text):
            return f"be the unit of {role}", False
        if self._says_doubtful(text) and not _NAMES.search(folded(meaning.others.name(index))):
            return (
                f"mark the {'sample as bad' if table.name == 'telemetry' else 'reading as doubtful'}",
                False,
            )
        marks = ("end",) if text.casefold() in ("fin", "end") else stated.marks if stated.is_bare else ()
        if marks and layout.has_times_of_day and marks != (meaning.marks.value,):
            return f"say that the row's time is the {marks[0]} of its period", False
        zones = {one.value for one in meaning.zones.values()} if meaning.others.zone is None else set()
        if stated.is_bare and stated.zones and zones and set(stated.zones) != zones:
            is_a_season = stated.zones[0] in ("summer", "winter")
            if not is_a_season or (zones == {TIME_ZONE} and "period" not in meaning.zones):
                return "be the time zone of the row", False
        sign = meaning.others.sign_in(index, text) if text != "-" else None
        sign = sign or self._sign_of_a_label(index, text)
        if sign and sign.is_negative and meaning.settings.signs is None:
            is_upward_only = table.has_periods and "direction" not in table.columns and not signed
            is_unsigned = bool(signed) and signed["plain"] not in meaning.others.signs
            if (is_upward_only and sign.family == "direction") or (is_unsigned and not layout.part_signs):
                return "give the row's figure its direction or sign", True
        return None

    def _says_doubtful(self, text: str) -> bool:
        table = self.meaning.layout.table
        words = table.columns["quality"].spellings if table.name == "meters" else {}
        doubts = {folded(word) for word, quality in words.items() if quality != "firm" and len(word) > 1}
        return says_bad(text) if table.name == "telemetry" else folded(text) in doubts

    def _sign_of_a_label(self, index: int, text: str) -> Sign | None:
        """`Consumo auxiliares` in a column of kinds; but not in one of names or remarks."""
        header, stated = self.meaning.others.name(index), qualifiers(text)
        is_prose = is_remark(header) or _NAMES.search(folded(header))
        return stated.signs[0] if len(stated.signs) == 1 and len(stated.rest) < 3 and not is_prose else None

    def _measured_otherwise(self, text: str) -> str | None:
        """The figure that the value may be the unit of, if it is being read in another."""
        meaning, table = self.meaning, self.meaning.layout.table
        if not (measure := measure_in(text)):
            return None
        if any(title.text == text for title in meaning.others.titles):
            return None  # It fills its column, so it has been weighed as a title.
        for role in figures_of(table):
            scales = [meaning.scales[at] for at in meaning.layout.columns_of(role)]
            own = as_measure_of(table, table.columns[role], measure)
            is_unnamed = not any(scale.place for scale in scales)
            if measure.dimension == "foreign" and is_unnamed and scales:
                return role
            is_its_own = is_unnamed or (
                own and any(scale.value.dimension == own.dimension for scale in scales)
            )
            if own and is_its_own and any(scale.value != own for scale in scales):
                return role
        return None

    def _with_positive_figures(self, rows: pl.DataFrame) -> pl.DataFrame:
        layout = self.meaning.layout
        figure = signed_figures(layout.table).get("plain") or next(iter(figures_of(layout.table)), "")
        columns = (as_text(rows[str(index)]).str.contains(_POSITIVE) for index in layout.columns_of(figure))
        return rows.filter(pl.any_horizontal(False, *columns))


def _words(cells: pl.Series) -> list[str]:
    """The distinct short texts that are not numbers or dates."""
    if len(cells) > _FEW_ROWS:
        cells = cells.filter((cells >= ":") | (cells < "0"))
        cells = cells.filter(cells.ne_missing(cells.shift())).unique(maintain_order=True)
        cells = cells.filter(~cells.str.contains(rf"^{NUMERIC_CELL}|\d{{3}}|^-?\d"))
    texts = dict.fromkeys(cells.to_list())
    return [
        text
        for text in texts
        if text and len(text) < _LONGEST_QUALIFIER and text[0] not in f"0123456789{NUMERIC_CELL}"
    ]
