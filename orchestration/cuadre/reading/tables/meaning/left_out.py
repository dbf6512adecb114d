"""Watches the columns that are left out, down to their last row, for a value that would change a figure."""

import re

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.core.tables import input_tables
from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.cells.columns import as_text
from cuadre.reading.grids.qualifiers import qualifiers
from cuadre.reading.grids.sample_quality import says_bad
from cuadre.reading.grids.words import NUMERIC_CELL, folded, listed, trimmed
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.meaning.other_columns import measure_in
from cuadre.reading.tables.meaning.scales import as_measure_of
from cuadre.reading.tables.meaning.timing import EDGES
from cuadre.reading.tables.parts import figures_of, is_remark

_FEW_ROWS = 500
_LONGEST_QUALIFIER = 40
_NAMES = re.compile("|".join(listed("prose", "names")))
_POSITIVE = r"^[^-−(]*[1-9][^-]*$"
_GIVE_A_SIGN = Message("give the row's figure its direction or sign")
_QUALITIES = input_tables()["meters"].columns["quality"].spellings
_DOUBTFUL = {folded(word) for word, quality in _QUALITIES.items() if quality != "firm" and len(word) > 1}


class LeftOut:
    """A value counts only if it says little else, so names and sentences are harmless."""

    def __init__(self, meaning: Meaning) -> None:
        self.meaning, self.layout, self.others = meaning, meaning.layout, meaning.others
        self.found: dict[int, tuple[int, str, Message]] = {}

    def watch(self, rows: pl.DataFrame) -> None:
        for index in self.others.left_out:
            cells = rows[str(index)]
            if index in self.found or cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
                continue
            for text in _words(as_text(cells)):
                matter = self._matter(index, trimmed(text))
                if matter and len(
                    matching := self._rows_at_stake(rows.filter(as_text(cells) == text), matter)
                ):
                    self.found[index] = matching["source_row"][0], trimmed(text), matter
                    break

    def fault(self) -> Fault | None:
        """One refusal for all the columns, so that one setting mends it."""
        if not self.found:
            return None
        layout, (index, (row, text, matter)) = self.layout, next(iter(self.found.items()))
        more = [repr(layout.name(other)) for other in self.found if other != index]
        likewise = Message(" (nor can it use {columns})", columns=", ".join(more)) if more else ""
        problem = Message(
            "this may {matter}, but Cuadre cannot use the column as it is{likewise}. Fill it on every row "
            "with such words alone, or correct the figures; or, if it changes nothing, {paste}",
            matter=matter,
            likewise=likewise,
            paste=layout.ignoring(*self.found),
        )
        return layout.fault(problem, row, layout.name(index), text)

    def _matter(self, index: int, text: str) -> Message | None:
        """What the value may do."""
        meaning, layout, table, stated = self.meaning, self.layout, self.layout.table, qualifiers(text)
        holds_names = _NAMES.search(folded(layout.name(index)))
        if role := self._measured_otherwise(text):
            return Message("be the unit of {role}", role=role)
        if table.name == "telemetry" and says_bad(text) and not holds_names:
            return Message("mark the sample as bad")
        if table.name == "meters" and folded(text) in _DOUBTFUL and not holds_names:
            return Message("mark the reading as doubtful")
        marks = ("end",) if text.casefold() in ("fin", "end") else stated.marks if stated.is_bare else ()
        if marks and layout.has_times_of_day and marks != (meaning.marks.value,):
            return Message("say that the row's time is {edge} of its period", edge=EDGES[marks[0]])
        zones = {one.value for one in meaning.zones.values()} if self.others.zone is None else set()
        if stated.is_bare and stated.zones and zones and set(stated.zones) != zones:
            is_a_season = stated.zones[0] in ("summer", "winter")
            if not is_a_season or (zones == {TIME_ZONE} and "period" not in meaning.zones):
                return Message("be the time zone of the row")
        sign, signed = self.others.sign_in(index, text) if text != "-" else None, self.others.signed
        # `Consumo auxiliares` has a sign in a column of kinds, but not in one of names or remarks.
        if not (sign or holds_names or is_remark(layout.name(index))) and len(stated.signs) == 1:
            sign = stated.signs[0] if len(stated.rest) < 3 else None
        if sign and sign.is_negative and layout.settings.signs is None:
            is_upward_only = table.has_periods and "direction" not in table.columns and not signed
            is_unsigned = bool(signed) and signed["plain"] not in self.others.signs
            if (is_upward_only and sign.family == "direction") or (is_unsigned and not layout.part_signs):
                return _GIVE_A_SIGN
        return None

    def _measured_otherwise(self, text: str) -> str | None:
        """The figure that the value may be the unit of, if it is being read in another."""
        meaning, table = self.meaning, self.meaning.layout.table
        if not (measure := measure_in(text)):
            return None
        if any(title.value == text for title in meaning.others.titles):
            return None  # It fills its column, so it has been weighed as a title.
        for role in figures_of(table):
            scales = [meaning.scales[at] for at in meaning.layout.columns_of(role)]
            own = as_measure_of(table, table.columns[role], measure)
            is_unnamed = not any(scale.place for scale in scales)
            if measure.dimension == "foreign" and is_unnamed and scales:
                return role
            is_its_own = own and (is_unnamed or any(one.value.dimension == own.dimension for one in scales))
            if is_its_own and any(scale.value != own for scale in scales):
                return role
        return None

    def _rows_at_stake(self, rows: pl.DataFrame, matter: str) -> pl.DataFrame:
        """A word for a negative figure matters only beside a positive one."""
        figure = self.others.signed.get("plain") or next(iter(figures_of(self.layout.table)), "")
        columns = (as_text(rows[str(at)]).str.contains(_POSITIVE) for at in self.layout.columns_of(figure))
        return rows.filter(pl.any_horizontal(False, *columns)) if matter == _GIVE_A_SIGN else rows


def _words(cells: pl.Series) -> list[str]:
    """The distinct short texts that are not numbers or dates."""
    if len(cells) > _FEW_ROWS:
        cells = cells.filter((cells >= ":") | (cells < "0"))
        cells = cells.filter(cells.ne_missing(cells.shift())).unique(maintain_order=True)
        cells = cells.filter(~cells.str.contains(rf"^{NUMERIC_CELL}|\d{{3}}|^-?\d"))
    short = (text for text in dict.fromkeys(cells.to_list()) if text and len(text) < _LONGEST_QUALIFIER)
    return [text for text in short if text[0] not in f"0123456789{NUMERIC_CELL}"]
