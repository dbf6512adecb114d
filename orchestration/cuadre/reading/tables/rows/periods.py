"""Gives each row its day, the length of its period and the period's number."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import cached_property

import polars as pl

from cuadre.core.tables import GRAIN_MINUTES
from cuadre.reading.cells.times import day_starts_utc, hours_in_days, local_days
from cuadre.reading.tables.meaning.evidence import Doubt
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.resolution import inferred_minutes
from cuadre.reading.tables.rows.named_cells import Batch


class Periods:
    """`all_rows` gives the whole file's typed rows, should their length have to be worked out."""

    def __init__(self, meaning: Meaning, all_rows: Callable[[], Iterable[pl.DataFrame]]) -> None:
        self.meaning, self.layout, self.all_rows = meaning, meaning.layout, all_rows
        self.table, self.are_ends = meaning.layout.table, meaning.marks.value == "end"

    @property
    def are_minutes_stated(self) -> bool:
        has_a_column = not {"minutes", "hour_quarter"}.isdisjoint(self.layout.positions)
        return has_a_column or self.meaning.settings.minutes is not None

    def place(self, batch: Batch) -> None:
        """`start` stays as the file gives it."""
        if self.layout.span:
            # A total is one long period, from the start of its day or month.
            first = last = batch.rows["date"]
            if self.layout.span == "month":
                first, last = first.dt.month_start(), last.dt.month_end()
            minutes = (day_starts_utc(last, 1) - day_starts_utc(first)).dt.total_minutes().cast(pl.Int32)
            batch.rows = batch.rows.with_columns(date=first, period=pl.lit(1, pl.Int32), minutes=minutes)
            return
        batch.rows = self._dated(batch.rows)
        if "hour_quarter" in batch.rows.columns:
            quarter = (pl.col("period") - 1) * 4 + pl.col("hour_quarter")
            batch.rows = batch.rows.with_columns(period=quarter, label_minutes=pl.lit(15, pl.Int32))
        self._measure(batch)
        if "start" in batch.rows.columns:
            self._number(batch)
        elif self.layout.labels:
            self._fit_to_days(batch)

    def _dated(self, rows: pl.DataFrame) -> pl.DataFrame:
        if "start" not in rows.columns:
            return rows
        # A column of times filled down in a spreadsheet drifts by milliseconds.
        times = rows["start"].dt.round("1s")
        return rows.with_columns(
            start=times, date=local_days(times - timedelta(seconds=1) if self.are_ends else times)
        )

    def _measure(self, batch: Batch) -> None:
        minutes, labelled = pl.col("minutes"), pl.col("label_minutes")
        is_labelled = "label_minutes" in batch.rows.columns
        role = "period" if "period" in self.layout.positions else "start"
        if is_labelled:
            batch.refuse(~labelled.is_in([15, 60]), role, self._odd_length(batch))
        if "minutes" not in batch.rows.columns:
            is_stated = is_labelled and not batch.rows["label_minutes"].has_nulls()
            batch.rows = (
                batch.rows.with_columns(minutes=labelled) if is_stated else self._with_unstated(batch.rows)
            )
        elif is_labelled:
            for length in (15, 60):
                problem = f"expected {length}, the length that its period names"
                batch.refuse((labelled == length) & (minutes != length), "minutes", problem)
        if is_labelled:
            batch.rows = batch.rows.with_columns(minutes=pl.coalesce(labelled, minutes))
        has_a_column = "minutes" in self.layout.positions
        if (fixed := GRAIN_MINUTES.get(self.table.grain)) and (is_labelled or has_a_column):
            problem = f"expected {fixed}, the length of this table's periods in minutes; give a row for each"
            batch.refuse(minutes != fixed, "minutes" if has_a_column else role, problem)

    def _odd_length(self, batch: Batch) -> str | Doubt:
        cause = "the row does not span one hour or one quarter-hour"
        if (index := batch.named.end_index) is None:
            return f"{cause}; give a row for each period"
        others = self.meaning.others
        return Doubt(
            f"up to its {others.name(index)!r}, {cause}",
            "Give a row for each period; or, to leave that column out",
            others.ignoring(index),
        )

    def _with_unstated(self, rows: pl.DataFrame) -> pl.DataFrame:
        if stated := GRAIN_MINUTES.get(self.table.grain) or self.meaning.settings.minutes:
            return rows.with_columns(minutes=pl.lit(stated, pl.Int32))
        if len(lengths := self._minutes["minutes"].unique()) == 1:
            return rows.with_columns(minutes=pl.lit(lengths[0], pl.Int32))
        series = self._minutes.drop("minutes").columns
        return rows.join(self._minutes, on=series, how="left", maintain_order="left", nulls_equal=True)

    @cached_property
    def _minutes(self) -> pl.DataFrame:
        batches = map(self._dated, self.all_rows())
        return inferred_minutes(self.meaning.grid.name, self.layout, batches)

    def _number(self, batch: Batch) -> None:
        elapsed = (pl.col("start") - day_starts_utc(batch.rows["date"])).dt.total_seconds()
        length = pl.col("minutes").clip(1) * 60
        batch.rows = batch.rows.with_columns(
            period=(elapsed // length + (0 if self.are_ends else 1)).cast(pl.Int32),
            is_aligned=elapsed % length == 0,
        )
        problem = (
            f"is not the {self.meaning.marks.value} of a period of this length; hours change at :00, and "
            "quarter-hours at :00, :15, :30 and :45"
        )
        batch.refuse(~pl.col("is_aligned"), "start", problem)

    def _fit_to_days(self, batch: Batch) -> None:
        """A sheet with a column per period has the same columns for days of 23, 24 and 25 hours."""
        batch.rows = batch.rows.with_columns(day_hours=hours_in_days(batch.rows["date"]))
        day_hours, minutes = pl.col("day_hours"), pl.col("minutes")
        last_period = max(label.period or 0 for label in self.layout.labels.values())
        if self.meaning.settings.missing_repeated_hour == "doubt":
            doubt = Doubt(
                "this day has 25 hours, but the table has no column for the last one",
                "Add it, and number the hours as they elapse; or, if only the last one is missing",
                {"missing_repeated_hour": "accept"},
            )
            batch.refuse((day_hours == 25) & (last_period * minutes == 24 * 60), "date", doubt)
        # A zero under hour 25 is padding. Under hour 24 of the short day it may be a real hour, misnumbered.
        is_beyond = pl.col("period") * minutes > 24 * 60
        batch.rows = batch.rows.filter(
            ~(is_beyond & (day_hours < 25) & (pl.col(str(self.layout.spread_column)) == 0))
        )
