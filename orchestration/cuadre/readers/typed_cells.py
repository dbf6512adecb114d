"""Turns the cells of a laid-out grid into typed columns, and names each cell that is not as it should be."""

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import chain
from typing import Any

import polars as pl

from cuadre.errors import Fault
from cuadre.readers.cells import Parsed, as_text, parse_integers, parse_words
from cuadre.readers.furniture import without_furniture
from cuadre.readers.grids import Grid
from cuadre.readers.headers import clock_text, is_utc, minutes_named, roles
from cuadre.readers.layout import Layout
from cuadre.readers.numbers import NumberReader, decimal_mark
from cuadre.readers.repeated_hour import second_pass_rows, told_apart
from cuadre.readers.report import Report
from cuadre.readers.times import REPEATED_HOUR, TimeReader
from cuadre.readers.wide import one_row_per_period, period_columns
from cuadre.readers.words import trimmed
from cuadre.settings.reading import FileSettings
from cuadre.tables import Column

_SHOWN_CHARACTERS = 60
_WIDE_ROWS = 10_000


class TypedCells:
    """What needs the whole file, such as its decimal mark, is found by another pass when first needed."""

    def __init__(self, grid: Grid, layout: Layout, settings: FileSettings) -> None:
        self.grid, self.layout, self.settings = grid, layout, settings
        self.columns = roles(layout.table)
        self.instant_role = "start" if layout.table.has_periods else "time"
        self.periods = period_columns(grid.name, layout, settings.minutes) if layout.labels else None
        self.measured_role = self._role_that_names_its_minutes()
        # The batch being read, which nearly always tells the decimal mark and so saves that pass.
        self.at_hand: list[pl.DataFrame] = []
        is_telemetry = layout.table.name == "telemetry"
        # Less than a watt is a measurement's noise, not a figure that anyone agreed on.
        self.numbers = NumberReader(self._find_mark, is_telemetry or settings.surplus_decimals == "round")
        # The column in which an empty cell means that there is no row.
        self.sparse_role = (
            "power_mw" if is_telemetry and settings.empty_samples == "skip" else layout.spread_column
        )

    def batches(self, report: Report) -> Iterator[pl.DataFrame]:
        """The rows without a fault, with a column for each role. A date and a clock become one instant."""
        for cells in self._cells(report):
            self.at_hand = [cells]
            is_bad = pl.repeat(False, cells.height, eager=True)
            columns = [cells[name] for name in ("source_row", "label_minutes") if name in cells.columns]
            for role, parsed in self._parsed(cells):
                if role == self.instant_role and REPEATED_HOUR in parsed.problems.values():
                    reader, setting = self._times(role), self.settings.repeated_hour
                    parsed = told_apart(parsed, cells["source_row"], self._second_passes, reader, setting)
                if (wrong := self._wrong_cells(role, parsed)) is not None:
                    # A time of day cannot be judged on a row whose date is wrong.
                    self._refuse(
                        cells,
                        role,
                        parsed,
                        wrong & ~is_bad if self._is_joined(role, cells) else wrong,
                        report,
                    )
                    is_bad |= wrong
                columns.append(parsed.values.alias(role))
            typed = pl.DataFrame(columns)
            typed = typed.filter(~is_bad) if is_bad.any() else typed
            self.at_hand = []
            yield typed.drop_nulls(self.sparse_role) if self.sparse_role else typed

    def _cells(self, report: Report) -> Iterator[pl.DataFrame]:
        for rows in self.grid.rows(self.layout.header_row, report):
            rows = without_furniture(rows, self.layout, self.grid.name, report)
            named = [rows[str(index)].alias(role) for role, index in self.layout.positions.items()]
            cells = pl.DataFrame([rows["source_row"], *named, *(rows[str(at)] for at in self.layout.labels)])
            if self.measured_role:
                cells = cells.with_columns(label_minutes=_minutes_named(cells[self.measured_role]))
            if self.periods is None:
                yield cells
                continue
            for some in cells.iter_slices(_WIDE_ROWS):
                yield one_row_per_period(some, self.periods, str(self.layout.spread_column))

    def _role_that_names_its_minutes(self) -> str | None:
        layout = self.layout
        for role in ("period", "clock") if layout.table.has_periods else ():
            sample = (
                self.grid.sample(layout.header_row, layout.positions[role])
                if role in layout.positions
                else []
            )
            if any(map(minutes_named, sample)):
                return role
        return None

    def _parsed(self, cells: pl.DataFrame) -> Iterator[tuple[str, Parsed]]:
        days = None
        for role, column in self.columns.items():
            if role in cells.columns and role != "clock":
                parsed = self._parse(cells[role], column)
                days = parsed.values if role == "date" else days
                yield role, parsed
        if "clock" in cells.columns and days is not None:
            yield self.instant_role, self._times("clock").parse_instants(_joined(days, cells["clock"]))

    def _parse(self, cells: pl.Series, column: Column) -> Parsed:
        match column.type:
            case "decimal":
                return self.numbers.parse(cells, column)
            case "integer":
                return parse_integers(cells, column)
            case "date":
                return self._times(column.name).parse_dates(cells)
            case "timestamp":
                return self._times(column.name).parse_instants(cells)
        return parse_words(cells, column)

    def _times(self, role: str) -> TimeReader:
        zone = "UTC" if is_utc(self.layout.header(role)) else self.settings.time_zone
        # Where the order of the rows can tell the repeated hour, it goes before the setting.
        repeated_hour = None if role in (self.instant_role, "clock") else self.settings.repeated_hour
        return TimeReader(zone, self.settings.date_order == "month_first", repeated_hour)

    def _is_joined(self, role: str, cells: pl.DataFrame) -> bool:
        return role == self.instant_role and "clock" in cells.columns

    def _wrong_cells(self, role: str, parsed: Parsed) -> pl.Series | None:
        column, values = self.columns[role], parsed.values
        if role == "direction" and role not in self.layout.table.columns:
            return None  # Only a cross-check of the energy's sign, for the words that are known.
        wrong = values.is_null()
        if column.optional or role == self.sparse_role:
            wrong &= parsed.texts.is_in(list(parsed.problems)).fill_null(False) if parsed.problems else False
        if column.minimum is not None:
            wrong |= (values < column.minimum).fill_null(False)
        if column.maximum is not None:
            wrong |= (values > column.maximum).fill_null(False)
        return wrong if wrong.any() else None

    def _refuse(
        self, cells: pl.DataFrame, role: str, parsed: Parsed, wrong: pl.Series, report: Report
    ) -> None:
        is_joined = self._is_joined(role, cells)
        header = pl.lit(self.layout.header("clock" if is_joined else role))
        if self.periods is not None and (is_joined or role == self.sparse_role):
            header = pl.col("label")
        rows = cells.select("source_row", header=header, value=parsed.values).filter(wrong)
        rows = rows.with_columns(text=as_text(parsed.texts.filter(wrong)))
        rows = rows.unique(["source_row", "header"], maintain_order=True)
        report.refuse_rows(rows, partial(self._fault, self.columns[role], parsed))

    def _fault(self, column: Column, parsed: Parsed, row: dict[str, Any]) -> Fault:
        if row["value"] is not None:
            bounds = (("at least", column.minimum), ("at most", column.maximum))
            problem = "expected " + " and ".join(f"{words} {n}" for words, n in bounds if n is not None)
        elif (problem := parsed.problems.get(row["text"], "")) == "":
            problem = f"has no value, and every row needs its {column.name}"
            if self.layout.table.name == "telemetry" and column.name == "power_mw":
                problem += '; to pass over such samples, set reading.empty_samples = "skip"'
        shown = trimmed(row["text"] or "")[:_SHOWN_CHARACTERS]
        return Fault(self.grid.name, problem, row["source_row"], row["header"], shown or None)

    def _find_mark(self) -> str | None:
        decimals = [role for role, column in self.columns.items() if column.type == "decimal"]
        batches = (
            [as_text(column) for column in cells if column.name in decimals and not column.dtype.is_numeric()]
            for cells in chain(self.at_hand, self._cells(Report()))
        )
        return self.settings.decimal_mark or decimal_mark(batches, self.grid.usual_mark)

    @cached_property
    def _second_passes(self) -> dict[int, bool]:
        if self.periods is not None:
            return {}
        series = {*self.layout.table.key, "minutes"} - {"date", "time"}

        def batches() -> Iterator[tuple[pl.DataFrame, Parsed]]:
            for cells in self._cells(Report()):
                parsed = dict(self._parsed(cells))
                columns = [parsed[role].values.alias(role) for role in parsed if role in series]
                yield pl.DataFrame([cells["source_row"], *columns]), parsed[self.instant_role]

        return second_pass_rows(batches(), self._times(self.instant_role))


def _minutes_named(cells: pl.Series) -> pl.Series:
    texts = as_text(cells)
    distinct = texts.unique().drop_nulls()
    minutes = pl.Series([minutes_named(trimmed(text)) for text in distinct], dtype=pl.Int32)
    return texts.replace_strict(distinct, minutes, default=None, return_dtype=pl.Int32)


def _joined(days: pl.Series, clocks: pl.Series) -> pl.Series:
    texts = as_text(clocks)
    distinct = texts.unique().drop_nulls()
    plain = pl.Series([clock_text(trimmed(text)) or trimmed(text) for text in distinct], dtype=pl.String)
    times = texts.replace_strict(distinct, plain, default=None, return_dtype=pl.String)
    return days.cast(pl.String) + " " + times
