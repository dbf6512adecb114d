"""Turns the cells of a laid-out grid into typed columns, and names every cell that is not what it should be."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import polars as pl

from cuadre.errors import Fault
from cuadre.readers.cells import Parsed, as_text, parse_integers, parse_words
from cuadre.readers.furniture import without_furniture
from cuadre.readers.grids import Grid
from cuadre.readers.headers import clock_text, is_utc, roles
from cuadre.readers.layout import Layout
from cuadre.readers.numbers import NumberReader, decimal_mark
from cuadre.readers.repeated_hour import around_the_change, second_pass_rows
from cuadre.readers.report import Report
from cuadre.readers.resolution import labelled_periods
from cuadre.readers.times import REPEATED_HOUR, TimeReader
from cuadre.readers.words import trimmed
from cuadre.settings.reading import FileSettings
from cuadre.tables import Column

_SHOWN_CHARACTERS = 60


class TypedCells:
    """Whatever needs the whole file, such as its decimal mark, is looked up by another pass when first needed."""

    def __init__(self, grid: Grid, layout: Layout, settings: FileSettings) -> None:
        self.grid, self.layout, self.settings = grid, layout, settings
        self.columns = roles(layout.table)
        self.instant_role = "start" if layout.table.has_periods else "time"
        self.labels = labelled_periods(grid.name, layout, settings.minutes) if layout.labels else {}
        # A sample's millionths of a megawatt are a measurement's noise, not a figure that anyone agreed on.
        rounds = settings.surplus_decimals == "round" or layout.table.name == "telemetry"
        self.numbers = NumberReader(self._find_mark, rounds)

    def batches(self, report: Report) -> Iterator[pl.DataFrame]:
        """The rows that have no fault, with a column for each role. A date and a clock become one instant."""
        for cells in self._cells(report):
            is_bad = pl.repeat(False, cells.height, eager=True)
            typed = cells.select(
                pl.selectors.by_name("source_row", "label", "label_minutes", require_all=False)
            )
            for role, parsed in self._parsed(cells):
                if (
                    REPEATED_HOUR in parsed.problems.values()
                    and role == self.instant_role
                    and not self.labels
                ):
                    parsed = self._told_apart(parsed, cells["source_row"])
                is_bad |= self._refused(cells, role, parsed, is_bad, report)
                typed = typed.with_columns(parsed.values.alias(role))
            yield typed.filter(~is_bad) if is_bad.any() else typed

    def _cells(self, report: Report) -> Iterator[pl.DataFrame]:
        named = [pl.col(str(index)).alias(role) for role, index in self.layout.positions.items()]
        for rows in self.grid.rows(self.layout.header_row, report):
            rows = without_furniture(rows, self.layout, self.grid.name, report)
            if not self.labels:
                yield rows.select("source_row", *named)
                continue
            if len({rows[str(index)].dtype for index in self.labels} - {pl.Null()}) > 1:
                rows = rows.with_columns(as_text(rows[str(index)]) for index in self.labels)
            for some in rows.iter_slices(10_000):
                yield self._one_row_per_period(some, named)

    def _one_row_per_period(self, rows: pl.DataFrame, named: list[pl.Expr]) -> pl.DataFrame:
        value = str(self.layout.spread_column)
        periods = pl.DataFrame(
            [
                (str(i), self.layout.headers[i], label.minutes, label.period, label.clock)
                for i, label in self.labels.items()
            ],
            schema={
                "index": pl.String,
                "label": pl.String,
                "label_minutes": pl.Int32,
                "period": pl.Int32,
                "clock": pl.String,
            },
            orient="row",
        )
        periods = periods.drop("period" if periods["period"].has_nulls() else "clock")
        wide = rows.select("source_row", *named, *periods["index"])
        long = wide.unpivot(
            list(periods["index"]),
            index=["source_row", *self.layout.positions],
            variable_name="index",
            value_name=value,
        )
        long = long.drop_nulls(value).join(periods, on="index", maintain_order="left")
        return long.sort("source_row", maintain_order=True).drop("index")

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
        by_order = role in (self.instant_role, "clock") and not self.labels
        repeated_hour = None if by_order else self.settings.repeated_hour
        return TimeReader(zone, self.settings.date_order == "month_first", repeated_hour)

    def _refused(
        self, cells: pl.DataFrame, role: str, parsed: Parsed, is_bad: pl.Series, report: Report
    ) -> pl.Series:
        column, values = self.columns[role], parsed.values
        is_spread = role == self.layout.spread_column
        is_joined = role == self.instant_role and "clock" in cells.columns
        wrong = values.is_null()
        if is_joined:
            wrong &= ~is_bad
        elif (
            column.optional
            or is_spread
            or role not in self.layout.table.columns | {"start": 0, "date": 0, "hour_quarter": 0}
        ):
            wrong &= parsed.texts.is_in(list(parsed.problems)).fill_null(False) if parsed.problems else False
        if column.minimum is not None:
            wrong |= (values < column.minimum).fill_null(False)
        if column.maximum is not None:
            wrong |= (values > column.maximum).fill_null(False)
        if wrong.any():
            by_label = self.labels and (is_spread or is_joined)
            header = (
                cells["label"] if by_label else pl.lit(self.layout.header("clock" if is_joined else role))
            )
            rows = cells.select("source_row", header=header, value=values).filter(wrong)
            rows = rows.with_columns(text=as_text(parsed.texts.filter(wrong)))
            rows = rows.unique(["source_row", "header"], maintain_order=True) if self.labels else rows
            report.refuse_rows(rows, lambda row: self._fault(column, parsed, row))
        return wrong

    def _fault(self, column: Column, parsed: Parsed, row: dict[str, Any]) -> Fault:
        if row["value"] is not None:
            bounds = (("at least", column.minimum), ("at most", column.maximum))
            problem = "expected " + " and ".join(
                f"{words} {bound}" for words, bound in bounds if bound is not None
            )
        else:
            problem = parsed.problems.get(row["text"], f"has no value, and every row needs its {column.name}")
        shown = trimmed(row["text"] or "")[:_SHOWN_CHARACTERS]
        return Fault(self.grid.name, problem, row["source_row"], row["header"], shown or None)

    def _find_mark(self) -> str | None:
        decimals = [role for role, column in self.columns.items() if column.type == "decimal"]
        batches = (
            [
                as_text(cells[role])
                for role in decimals
                if role in cells.columns and not cells[role].dtype.is_numeric()
            ]
            for cells in self._cells(Report())
        )
        return self.settings.decimal_mark or decimal_mark(batches, self.grid.usual_mark)

    def _told_apart(self, parsed: Parsed, source_rows: pl.Series) -> Parsed:
        otherwise = {"first": False, "second": True, None: None}[self.settings.repeated_hour]
        told = self._second_passes
        is_second = (
            source_rows.replace_strict(
                list(told), list(told.values()), default=otherwise, return_dtype=pl.Boolean
            )
            if told
            else pl.lit(otherwise, pl.Boolean)
        )
        instants = self._first_occurrences(parsed) + pl.duration(
            hours=pl.select(is_second).to_series().cast(pl.Int64)
        )
        return replace(parsed, values=pl.select(pl.coalesce(parsed.values, instants)).to_series())

    def _first_occurrences(self, parsed: Parsed) -> pl.Expr:
        """Null but for the times of the repeated hour."""
        reader = replace(self._times(self.instant_role), repeated_hour="first")
        firsts = {
            text: reader.instant(trimmed(text))
            for text, problem in parsed.problems.items()
            if problem == REPEATED_HOUR
        }
        if not firsts:
            return pl.lit(None, pl.Datetime("us"))
        return pl.lit(parsed.texts).replace_strict(firsts, default=None, return_dtype=pl.Datetime("us"))

    @cached_property
    def _second_passes(self) -> dict[int, bool]:
        series = [
            role
            for role in [*self.layout.table.key, "minutes"]
            if role in self.layout.positions and role not in ("date", "time")
        ]
        series = list(dict.fromkeys(series))
        nights = []
        for cells in self._cells(Report()):
            parsed = dict(self._parsed(cells))
            first = self._first_occurrences(parsed[self.instant_role])
            rows = cells.select(
                "source_row", *(parsed[role].values.alias(role) for role in series)
            ).with_columns(
                instant=pl.coalesce(parsed[self.instant_role].values, first), is_repeated=first.is_not_null()
            )
            nights.append(rows.filter(around_the_change(rows["instant"])))
        return second_pass_rows(pl.concat(nights), series)


def _joined(days: pl.Series, clocks: pl.Series) -> pl.Series:
    texts = as_text(clocks)
    distinct = texts.unique().drop_nulls()
    plain = pl.Series([clock_text(trimmed(text)) or trimmed(text) for text in distinct], dtype=pl.String)
    return (
        days.cast(pl.String)
        + " "
        + texts.replace_strict(distinct, plain, default=None, return_dtype=pl.String)
    )
