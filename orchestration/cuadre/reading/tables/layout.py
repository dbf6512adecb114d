"""Locates a table's columns in a grid, given the row that is its header."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache

from cuadre.core.settings.reading import FileSettings, setting_to_paste
from cuadre.core.tables import Column, Table
from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.cells.times import MONTH
from cuadre.reading.files.report import with_setting_to_paste
from cuadre.reading.grids.headers import Heading, header_words, heading
from cuadre.reading.grids.measures import MEASURES
from cuadre.reading.grids.period_labels import HOUR_HEADERS, PeriodLabel, is_clock, period_label
from cuadre.reading.grids.qualifiers import Sign, qualifiers
from cuadre.reading.grids.sample_quality import columns_of_powers
from cuadre.reading.grids.sheets import Grid
from cuadre.reading.grids.words import folded, folded_words
from cuadre.reading.tables.meters import meter_headings
from cuadre.reading.tables.parts import is_remark, parts_by_header, parts_by_unit

_TIME_ROLES = ("period", "start", "time")
TIME_OF_DAY = re.compile(r"[ T](?!0?0:00)\d{1,2}[ABab]?:\d\d")


@dataclass
class Layout:
    """`positions` gives each role's column of the grid; `labels` holds the columns that are a period each.

    With `parts`, the figures in `positions` are those of the first part. `ends` are the columns that say when
    a period ends, whether the rows are placed by them or by others. `qualities` say how sure a reading is.
    `span` is `day` or `month` in a statement whose rows are totals. Only a table that `is_named` is looked
    for in forms that would fit many, such as a column per unit.
    """

    table: Table
    grid: Grid
    header_row: int
    settings: FileSettings
    is_named: bool = False

    def __post_init__(self) -> None:
        self.headers, *self.first_rows = self.grid.top[self.header_row :] or [[]]
        kept = {at: header for at, header in enumerate(self.headers) if header and not self.is_ignored(at)}
        found = self._headings(kept)
        self.qualities = [index for index, one in found.items() if one.role == "quality"]
        plain = {
            index: one
            for index, one in found.items()
            if not (one.is_end or one.sign or one.values or one.is_vague or index in self.qualities)
        }
        self.positions, self.repeated = _positions(plain, kept)
        self.ends, _ = _positions({index: one for index, one in found.items() if one.is_end}, kept)
        if self.ends and not self._has_own_times():
            self.positions = self.ends | self.positions
        sure = {index: one for index, one in found.items() if self.is_named or not one.is_vague}
        self.parts, twins = parts_by_header(self.table, sure, self.positions)
        self.repeated += twins
        self.positions |= self.parts[0].positions if self.parts else {}
        self.labels = self._period_labels(kept)
        self.span = self._place_totals()
        self.positions.pop("month", None)
        if not self.span:
            self._place_quarters()
        if not (self.span or self.labels) and (self.table.has_periods or "time" in self.table.columns):
            self._place_in_time("start" if self.table.has_periods else "time")
        self._place_by_content(found, {index: self.sample(index) for index in kept if index not in found})

    @cached_property
    def missing(self) -> list[str]:
        given = {*self.positions, *(("period", self.spread_column) if self.labels else ())}
        if "start" in given or {"date", "clock"} <= given or self.span:
            given |= {"date", "period", "time"}
        given |= {"unit"} if "point" in given and self.table.has_periods else set()
        given.update(
            role for role in self.table.key if self.parts and all(role in p.values for p in self.parts)
        )
        required = (name for name, column in self.table.columns.items() if not column.optional)
        return [name for name in required if name not in given and name != "minutes"]

    @property
    def spread_column(self) -> str | None:
        """The column whose values lie under the period labels."""
        return self._absent_numbers()[0] if self.labels else None

    @property
    def dated_role(self) -> str | None:
        return next((role for role in ("date", "start", "time", "from_time") if role in self.positions), None)

    @property
    def says_hours(self) -> bool:
        words = folded_words(self.header("period"))
        return bool(words) and words[0] in HOUR_HEADERS

    @property
    def has_times_of_day(self) -> bool:
        """Whether periods are placed by the clock, not by their numbers."""
        by_columns = not {"start", "clock"}.isdisjoint(self.positions)
        return self.table.has_periods and (by_columns or any(label.clock for label in self.labels.values()))

    @cached_property
    def read(self) -> set[int]:
        of_parts = (index for part in self.parts for index in part.positions.values())
        return {*self.positions.values(), *self.labels, *of_parts, *self.qualities}

    @property
    def unread(self) -> list[int]:
        return [index for index, header in enumerate(self.headers) if header and index not in self.read]

    @property
    def part_signs(self) -> list[Sign]:
        return [part.sign for part in self.parts if part.sign]

    def sample(self, column: int | str | None) -> list[str]:
        """The first filled cells at an index or of a role, if there is such a column."""
        at = self.positions.get(column) if isinstance(column, str) else column
        return [] if at is None else [cells[at] for cells in self.first_rows if at < len(cells) and cells[at]]

    def name(self, index: int) -> str:
        """The column's header, or its number from the left if it has none."""
        return self.headers[index] or f"#{index + 1}"

    def header(self, role: str) -> str:
        return self.headers[self.positions[role]] if role in self.positions else role

    def columns_of(self, role: str) -> list[int]:
        """Every column of the grid that holds values of the role."""
        if role in (self.spread_column, "quality"):
            return self.qualities if role == "quality" else list(self.labels)
        of_parts = [part.positions[role] for part in self.parts if role in part.positions]
        return of_parts or ([self.positions[role]] if role in self.positions else [])

    def resembling_column(self, index: int) -> str | None:
        """The absent column that an unread header may be a misspelling of."""
        named = {role for part in self.parts for role in part.values} | {"date", "period"}
        absent = tuple(role for role in self.table.columns if not self.columns_of(role) and role not in named)
        return _resembling(self.table.name, absent, folded(self.headers[index]))

    def is_ignored(self, index: int) -> bool:
        name = self.name(index)
        return any((folded(one) or one) == (folded(name) or name) for one in self.settings.ignore_columns)

    def paste(self, **settings: object) -> Message:
        """Ends a refusal, as in `If they are hours, {…}`, with the lines that set these for this file."""
        return setting_to_paste(self.grid.name, **settings)

    def ignoring(self, *indexes: int) -> Message:
        """The lines to paste that leave these columns out too."""
        return self.paste(ignore_columns=[*self.settings.ignore_columns, *map(self.name, indexes)])

    def fault(
        self, problem: Message, row: int | None = None, column: str | None = None, value: str | None = None
    ) -> Fault:
        return Fault(self.grid.name, with_setting_to_paste(problem, self.grid.name), row, column, value)

    def _headings(self, headers: dict[int, str]) -> dict[int, Heading]:
        """`UP` is a unit unless `Down` is there too, `Unidad` may be one of measure, and `P48` a period."""
        words = {index: folded_words(header) for index, header in headers.items()}
        has_down = any("down" in some for some in words.values())
        labels = [index for index, header in headers.items() if period_label(header)]
        if self.table.name == "meters":
            found = meter_headings(headers)
        else:
            found = {index: heading(self.table.name, header) for index, header in headers.items()}
        return {
            index: one
            for index, one in found.items()
            if one
            and not (one.sign and "up" in words[index] and not has_down)
            and not (words[index] == ("unidad",) and _holds_measures(self.sample(index)))
            and not (one.values and index in labels and len(labels) > 2)
        }

    def _has_own_times(self) -> bool:
        """Whether a row is placed without the columns that say when it ends."""
        has_timed_dates = any(map(TIME_OF_DAY.search, self.sample("date")))
        return has_timed_dates or not self.positions.keys().isdisjoint((*_TIME_ROLES, "clock"))

    def _absent_numbers(self) -> list[str]:
        absent = (column for name, column in self.table.columns.items() if name not in self.positions)
        return [column.name for column in absent if column.type == "decimal" and not column.optional]

    def _period_labels(self, headers: dict[int, str]) -> dict[int, PeriodLabel]:
        is_long = "period" in self.positions or "start" in self.positions
        if is_long or not self.table.has_periods or len(self._absent_numbers()) != 1:
            return {}
        labels = {index: label for index, text in headers.items() if (label := period_label(text))}
        return labels if len({label.clock is None for label in labels.values()}) == 1 else {}

    def _place_totals(self) -> str | None:
        """A statement with no times gives totals, by `day` or by `month`. Either is then its `date`."""
        if self.table.name != "statement" or self.labels or self.ends:
            return None
        positions = self.positions
        timed = [role for role in (*_TIME_ROLES, "date", "hour_quarter", "minutes") if role in positions]
        if timed in (["date"], ["period"]) and any(map(MONTH.fullmatch, self.sample(timed[0])[:1])):
            positions["month"] = positions.pop(timed.pop())
        if not timed and "month" in positions:
            positions["date"] = positions["month"]
            return "month"
        return "day" if timed == ["date"] and not self._has_own_times() else None

    def _place_quarters(self) -> None:
        """`cuarto` counts the quarters of its hour, or those of the day."""
        if (quarter := self.positions.pop("hour_quarter", None)) is None or self.labels:
            return
        if folded(self.header("period")) in HOUR_HEADERS:
            counts_the_day = any(text.isdecimal() and int(text) > 4 for text in self.sample(quarter))
            self.positions["period" if counts_the_day else "hour_quarter"] = quarter
        elif "start" not in self.positions:
            self.positions.setdefault("period", quarter)

    def _place_in_time(self, instant: str) -> None:
        """Settles by their cells which columns say when a row is: `hora` may be a number or a time of day."""
        positions = self.positions
        for role in ("period", instant, "clock"):
            values = self.sample(role)
            if "date" in positions and 2 * sum(map(is_clock, values)) > len(values):
                if role == "period" or "period" not in positions:
                    positions["clock"] = positions.pop(role)
            elif role != instant and 2 * sum(":" in text for text in values) > len(values):
                positions.setdefault(instant, positions.pop(role))
        # The first hundred samples of many units may all be at midnight.
        has_time = re.compile(r"\d:\d\d") if instant == "time" else TIME_OF_DAY
        if "date" in positions and "period" in positions:
            unused = [instant, "clock"]
        elif instant in positions:
            unused = ["date", "period", "clock", "hour_quarter"]
        elif "clock" not in positions and any(map(has_time.search, self.sample("date"))):
            positions[instant] = positions["date"]
            unused = ["date"]
        else:
            unused = ["hour_quarter"]
        for role in unused:
            positions.pop(role, None)

    def _place_by_content(self, found: dict[int, Heading], samples: dict[int, list[str]]) -> None:
        """Looks for what no sure header gave. `samples` are of the columns whose headers mean nothing."""
        table, positions, settings = self.table, self.positions, self.settings
        if "direction" in table.columns and "direction" not in positions and not self.parts:
            directions = _holding_words(table.columns["direction"], samples)
            positions |= {"direction": directions[0]} if len(directions) == 1 else {}
        if table.name == "meters":
            worded = _holding_words(table.columns["quality"], samples)
            # `E` alone may be energy that enters.
            self.qualities += [
                at for at in worded if set(samples[at]) != {"E"} and not is_remark(self.name(at))
            ]
        if table.name == "units" and "technology" in positions:
            positions.setdefault("kind", positions["technology"])
        if self.is_named and not self.labels and len(absent := self._absent_numbers()) == 1:
            powers = [index for index, one in found.items() if one.is_vague and one.role == absent[0]]
            # Units, times and powers are telemetry, whatever the file is called.
            if powers and (table.name != "meters" or "period" in positions or settings.table):
                positions[absent[0]] = powers[0]
            elif "unit" in table.key and "unit" not in positions and settings.column_per_unit is not False:
                others = {index: (self.headers[index], sample) for index, sample in samples.items()}
                others = columns_of_powers(others) if table.name == "telemetry" else others
                self.parts = parts_by_unit(table, absent[0], others, bool(settings.column_per_unit))
                positions |= self.parts[0].positions if self.parts else {}


def _positions(
    found: dict[int, Heading], headers: dict[int, str]
) -> tuple[dict[str, int], list[tuple[int, int]]]:
    positions: dict[str, int] = {}
    repeated = []
    for index in sorted(found, key=lambda index: found[index].rank):
        role = found[index].role
        first = positions.setdefault(role, index)
        # A column's own name goes before its other headers, and a row may say when it is in several ways.
        is_settled = role in _TIME_ROLES or folded(headers[first]) == folded(role)
        is_settled |= found[index].is_loose and not found[first].is_loose
        is_settled |= found[index].is_loose and not qualifiers(headers[index]).measures
        if first != index and (not is_settled or folded(headers[first]) == folded(headers[index])):
            repeated.append((first, index))
    return positions, repeated


@lru_cache(maxsize=1024)
def _resembling(table_name: str, absent: tuple[str, ...], header: str) -> str | None:
    words = {word: role for word, (role, _) in header_words(table_name).items() if role in absent}
    close = get_close_matches(header, words, n=1, cutoff=0.8)
    return words[close[0]] if close else None


def _holds_measures(sample: list[str]) -> bool:
    """Spelt as units of measure are: `KWH` could be a unit's code."""
    return bool(sample) and all(
        text in MEASURES or (not text.isupper() and qualifiers(text).measures) for text in sample
    )


def _holding_words(column: Column, samples: dict[int, list[str]]) -> list[int]:
    """The columns that hold nothing but the words of a choice, under whatever header."""
    words = {folded(word) for word in column.spellings}
    return [index for index, sample in samples.items() if sample and words.issuperset(map(folded, sample))]
