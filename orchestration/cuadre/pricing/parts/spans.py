"""Cuts a month into spans of days, and finds the rows and files of each."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path

import pyarrow.parquet as pq

from cuadre.core.periods import Month, day_start_utc
from cuadre.core.sqltext import identifier, literal

DAYS_IN_A_SPAN = 4
# The first of these that a table has says which day a row belongs to.
_TIME_COLUMNS = ("start_utc", "delivery_date", "date")


@dataclass(frozen=True)
class Span:
    """Every row is in one span: the first has no beginning, and takes the nulls; the last has no end."""

    number: int
    first_day: date | None = None
    day_after: date | None = None

    def condition(self, columns: Container[str]) -> str:
        """In SQL, for a table with these columns. A table that does not say when is in every span, whole."""
        column = _time_column(columns)
        if column is None:
            return "true"
        name, (start, end) = identifier(column), self._bounds(column)
        if start is None:
            return "true" if end is None else f"({name} < {literal(end)} or {name} is null)"
        return f"{name} >= {literal(start)}" + ("" if end is None else f" and {name} < {literal(end)}")

    def may_be_in(self, file: "DatedFile") -> bool:
        if file.column is None or file.extremes is None:
            return True
        (start, end), (earliest, latest) = self._bounds(file.column), file.extremes
        return (start is None or latest >= start) and (end is None or earliest < end)

    def _bounds(self, column: str) -> list[date | None]:
        days = [self.first_day, self.day_after]
        return [day and day_start_utc(day) for day in days] if column == "start_utc" else days


WHOLE_MONTH = Span(0)


@dataclass(frozen=True)
class DatedFile:
    """`extremes` are the first and last values of `column`, if the footer accounts for every row."""

    path: Path
    column: str | None
    extremes: tuple[date, date] | None

    @classmethod
    def of(cls, path: Path) -> "DatedFile":
        footer = pq.read_metadata(path)
        leaves = [footer.schema.column(number).path for number in range(footer.num_columns)]
        column = _time_column(leaves)
        if column is None:
            return cls(path, None, None)
        groups = map(footer.row_group, range(footer.num_row_groups))
        figures = [group.column(leaves.index(column)).statistics for group in groups]
        if not figures or not all(each and each.has_min_max and each.null_count == 0 for each in figures):
            return cls(path, column, None)
        return cls(path, column, (min(each.min for each in figures), max(each.max for each in figures)))


def spans_of(month: Month) -> list[Span]:
    cuts = [None, *month.days[DAYS_IN_A_SPAN::DAYS_IN_A_SPAN], None]
    return [Span(number, *days) for number, days in enumerate(pairwise(cuts))]


def _time_column(columns: Container[str]) -> str | None:
    return next((name for name in _TIME_COLUMNS if name in columns), None)
