"""Reads one of Cuadre's own tables, in whatever form it was saved, as batches of its declared columns."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import cached_property

import polars as pl

from cuadre.errors import Fault
from cuadre.findings import Severity
from cuadre.periods import TIME_ZONE, Month
from cuadre.readers.grids import Grid
from cuadre.readers.layout import Layout
from cuadre.readers.report import Report
from cuadre.readers.resolution import MOST_HOURS, inferred_minutes, resolution_series
from cuadre.readers.times import NUMBERS_ONLY_DATE, day_starts_utc, hours_in_days, local_days
from cuadre.readers.typed_cells import TypedCells
from cuadre.settings.reading import FileSettings
from cuadre.tables import GRAIN_MINUTES

# Past this many faults a file's trouble is plain, and reading on would only delay the answer.
_ENOUGH_FAULTS = 10_000


class TableReader:
    def __init__(
        self, grid: Grid, layout: Layout, settings: FileSettings, month: Month | None = None
    ) -> None:
        self.grid, self.layout, self.settings, self.month = grid, layout, settings, month
        self.table = layout.table
        self.cells = TypedCells(grid, layout, settings)

    def batches(self, report: Report) -> Iterator[pl.DataFrame]:
        """The sound rows; the others go to the report. The next batch is read while the caller works."""
        own_report = Report()
        batches = self._batches(own_report)
        try:
            with ThreadPoolExecutor(1, "read-ahead") as reader:
                ahead = reader.submit(next, batches, None)
                while (rows := ahead.result()) is not None:
                    ahead = reader.submit(next, batches, None)
                    yield rows
        finally:
            report.merge(own_report)

    def _batches(self, report: Report) -> Iterator[pl.DataFrame]:
        self._note_unread_columns(report)
        unproven = self._role_with_unproven_order()
        may_be_swapped = self.grid.format == "Excel" and self.settings.date_order is None
        dated = unproven or (self.layout.dated_role if may_be_swapped else None)
        days: set[date] = set()
        is_hourly_header = (
            self.table.grain == "quarter" and self.layout.says_hours and not self._states_minutes
        )
        last_period = 0
        for rows in self.cells.batches(report):
            if dated:
                days.update(local_days(rows[dated]).unique().drop_nulls())
            if is_hourly_header:
                last_period = max(last_period, rows.select(pl.col("period").max().fill_null(0)).item())
            if self.table.has_periods and not rows.is_empty():
                rows = self._in_periods(rows, report)
            if "direction" in rows.columns and "direction" not in self.table.columns:
                self._check_signs(rows, report)
            if not rows.is_empty():
                yield rows.select(name for name in self.table.stored_schema if name in rows.columns)
            if report.fault_count > _ENOUGH_FAULTS:
                return
        if not report.faults:
            self._check_swapped_days(days, report)
            self._check_date_order(days if unproven else set(), report)
        if 0 < last_period <= MOST_HOURS:
            message = f"the column {self.layout.header('period')!r} was read as quarter-hours, not as hours"
            report.note("warning", "hours_as_quarters", self.grid.name, message)
        if self.cells.numbers.has_rounded:
            severity: Severity = "info" if self.table.name == "telemetry" else "warning"
            report.note(severity, "decimals_rounded", self.grid.name, "surplus decimals were rounded")

    @property
    def _states_minutes(self) -> bool:
        return self.settings.minutes is not None or not {"minutes", "hour_quarter"}.isdisjoint(
            self.layout.positions
        )

    def _in_periods(self, rows: pl.DataFrame, report: Report) -> pl.DataFrame:
        rows = self._dated(rows)
        if "hour_quarter" in rows.columns:
            quarter = (pl.col("period") - 1) * 4 + pl.col("hour_quarter")
            rows = rows.with_columns(period=quarter, label_minutes=pl.lit(15, pl.Int32))
        rows = self._with_minutes(rows, report)
        if "start" in rows.columns:
            return self._numbered(rows, report)
        return self._fitted_to_days(rows, report) if self.layout.labels else rows

    def _dated(self, rows: pl.DataFrame) -> pl.DataFrame:
        if "start" not in rows.columns:
            return rows
        # A column of times filled down in a spreadsheet drifts by milliseconds.
        starts = rows["start"].dt.round("1s")
        return rows.with_columns(start=starts, date=local_days(starts))

    def _with_minutes(self, rows: pl.DataFrame, report: Report) -> pl.DataFrame:
        fixed = GRAIN_MINUTES.get(self.table.grain)
        is_labelled = "label_minutes" in rows.columns and not rows["label_minutes"].has_nulls()
        if "minutes" not in rows.columns:
            rows = (
                rows.with_columns(minutes="label_minutes")
                if is_labelled
                else self._with_unstated_minutes(rows)
            )
        if "label_minutes" in rows.columns:
            rows = self._of_length(
                rows, pl.coalesce("label_minutes", "minutes"), "that its period names", report
            )
        return (
            self._of_length(rows, pl.lit(fixed, pl.Int32), "of this table's periods", report)
            if fixed
            else rows
        )

    def _of_length(self, rows: pl.DataFrame, minutes: pl.Expr, whose: str, report: Report) -> pl.DataFrame:
        wrong = rows.with_columns(expected=minutes).filter(pl.col("minutes") != pl.col("expected"))
        for (expected,), some in wrong.unique("source_row", maintain_order=True).group_by(
            "expected", maintain_order=True
        ):
            self._refuse(report, some, "minutes", f"expected {expected}, the length {whose}")
        return rows.with_columns(minutes=minutes)

    def _with_unstated_minutes(self, rows: pl.DataFrame) -> pl.DataFrame:
        if stated := GRAIN_MINUTES.get(self.table.grain) or self.settings.minutes:
            return rows.with_columns(minutes=pl.lit(stated, pl.Int32))
        series = resolution_series(self.table)
        if not series:
            return rows.with_columns(minutes=pl.lit(self._minutes["minutes"][0], pl.Int32))
        return rows.join(self._minutes, on=series, how="left", maintain_order="left")

    @cached_property
    def _minutes(self) -> pl.DataFrame:
        batches = map(self._dated, self.cells.batches(Report()))
        return inferred_minutes(self.grid.name, self.table, batches, self.layout.says_hours)

    def _numbered(self, rows: pl.DataFrame, report: Report) -> pl.DataFrame:
        elapsed = (pl.col("start") - day_starts_utc(rows["date"])).dt.total_seconds()
        length = pl.col("minutes").clip(1) * 60
        rows = rows.with_columns(
            period=(elapsed // length + 1).cast(pl.Int32), is_aligned=elapsed % length == 0
        )
        wrong = rows.filter(~pl.col("is_aligned"))
        local = (
            pl.col("start").dt.replace_time_zone("UTC").dt.convert_time_zone(TIME_ZONE).dt.to_string("%F %T")
        )
        role = "clock" if "clock" in self.layout.positions else "start"
        self._refuse(
            report, wrong.with_columns(local.alias(role)), role, "is not the start of a period of this length"
        )
        return rows.filter("is_aligned")

    def _fitted_to_days(self, rows: pl.DataFrame, report: Report) -> pl.DataFrame:
        """A sheet with a column per period has the same columns for days of 23, 24 and 25 hours."""
        day_hours = pl.lit(hours_in_days(rows["date"]))
        last_period = max(label.period or 0 for label in self.layout.labels.values())
        cut = rows.filter(day_hours == 25, last_period * pl.col("minutes") == 24 * 60)
        problem = "this day has 25 hours, but the table has no column for the last one"
        self._refuse(report, cut.unique("source_row", maintain_order=True), "date", problem)
        # A zero under hour 25 is padding. Under hour 24 of the short day it may be a real hour, misnumbered.
        is_beyond = pl.col("period") * pl.col("minutes") > 24 * 60
        return rows.filter(~(is_beyond & (day_hours < 25) & (pl.col(str(self.layout.spread_column)) == 0)))

    def _check_signs(self, rows: pl.DataFrame, report: Report) -> None:
        energy, direction = pl.col("energy_mwh"), pl.col("direction")
        wrong = rows.filter(((direction == "up") & (energy < 0)) | ((direction == "down") & (energy > 0)))
        self._refuse(
            report, wrong, "energy_mwh", "contradicts the row's direction: downward energy is negative"
        )

    def _refuse(self, report: Report, rows: pl.DataFrame, role: str, problem: str) -> None:
        header = self.layout.header(role)
        report.refuse_rows(
            rows, lambda row: Fault(self.grid.name, problem, row["source_row"], header, str(row[role]))
        )

    def _note_unread_columns(self, report: Report) -> None:
        layout, plain = self.layout, []
        for index in layout.unread:
            if column := layout.resembling_column(index):
                message = f"the column {layout.headers[index]!r} was not read; rename it if it is {column}"
                report.note("warning", "column_not_read", self.grid.name, message)
            else:
                plain.append(layout.headers[index])
        if plain:
            message = f"read as {self.table.name}, without the columns {', '.join(plain)[:300]}"
            report.note("info", "column_not_read", self.grid.name, message)

    def _role_with_unproven_order(self) -> str | None:
        """The column that places rows in time, if it is written like 01/02/2024 and no setting says how."""
        layout, role = self.layout, self.layout.dated_role
        if role is None or self.settings.date_order is not None:
            return None
        sample = self.grid.sample(layout.header_row, layout.positions[role])
        return role if any(map(NUMBERS_ONLY_DATE.match, sample)) else None

    def _check_swapped_days(self, days: set[date], report: Report) -> None:
        """A spreadsheet set to month first turns 01/04 to 12/04 into the 4th of each month, and no others."""
        for year, month in sorted({(day.year, day.month) for day in days if day.day > 12}):
            others = [day for day in days if day.year == year and day.month != month]
            is_begun = any((day.year, day.month) == (year, month) and month != day.day <= 12 for day in days)
            if len(others) > 2 and all(day.day == month for day in others) and not is_begun:
                problem = (
                    f"has day {month} of {len(others)} other months in place of the first days of "
                    f"{year}-{month:02d}, as when a spreadsheet swaps day and month; correct them, or set "
                    'reading.date_order = "day_first" if they are right'
                )
                report.refuse(Fault(self.grid.name, problem))

    def _check_date_order(self, days: set[date], report: Report) -> None:
        if not days or any(day.day > 12 for day in days):
            return
        swapped = {date(day.year, day.day, day.month) for day in days}
        settled = set(self.month.days if self.month else ())
        remedy = 'set reading.date_order = "day_first" or "month_first"'
        if len(days) > 2 and max(swapped) - min(swapped) < timedelta(days=12):
            either = f"day {min(days).day} of {len(days)} months, or {len(days)} days of one"
            report.refuse(Fault(self.grid.name, f"its dates are either {either}; {remedy}"))
        elif len(swapped & settled) > len(days & settled):
            message = f"its dates were read day first ({min(days)}), but month first they lie in {self.month}"
            report.note("warning", "date_order", self.grid.name, f"{message}; {remedy}")
