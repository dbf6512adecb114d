"""Gives each row its day, the length of its period and the period's number, and checks its season."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import cached_property

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.core.tables import GRAIN_MINUTES
from cuadre.messages import Message
from cuadre.reading.cells.times import (
    day_starts_utc,
    hours_in_days,
    is_change_of_clocks,
    is_summer_time,
    local_days,
)
from cuadre.reading.grids.qualifiers import OTHER_ZONE, SUMMER, WINTER
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.meaning.timing import EDGES, SEASON_ZONES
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

    def check_zones(self, batch: Batch, index: int) -> None:
        """Of the column at `index`. The rows of a table with periods must already have been placed."""
        zone, paste = pl.col("time_zone"), self.layout.ignoring(index)
        problem = Message(
            "expected summer or winter (verano, invierno, 1, 0), or a time zone such as UTC or +01:00. If "
            "the column says something else, {paste}",
            paste=paste,
        )
        batch.refuse(zone == OTHER_ZONE, "time_zone", problem)
        if "period" in self.meaning.zones:
            problem = Message(
                "numbered periods count from midnight in Madrid, so they cannot be in this time zone. Give "
                "each period by its time instead; or, to leave the column out, {paste}",
                paste=paste,
            )
            batch.refuse(
                ~zone.is_in([TIME_ZONE, *SEASON_ZONES, *SEASON_ZONES.values()]), "time_zone", problem
            )
            batch.rows = batch.rows.with_columns(zone.replace({v: k for k, v in SEASON_ZONES.items()}))
        if self.table.has_periods:
            if not self.layout.has_times_of_day:
                batch.rows = _numbered_as_they_elapse(batch.rows, self.table.key)
            length = pl.duration(minutes=pl.col("minutes"))
            first = pl.lit(day_starts_utc(batch.rows["date"])) + length * (pl.col("period") - 1)
            edges = [first, first + length]
        else:
            timed = [role for role in self.meaning.zones if role in batch.rows.columns]
            edges = [pl.col(role) for role in timed or ["time"]]
        # A period that ends as the clocks change is flagged either way.
        is_contrary = pl.all_horizontal(is_summer_time(edge) != (zone == SUMMER) for edge in edges)
        problem = Message(
            "Madrid's clocks were not on this season's time then. For times kept in winter time all year, "
            'also give time_zone = "UTC+1". To leave the column out, {paste}',
            paste=paste,
        )
        batch.refuse(zone.is_in(list(SEASON_ZONES)) & is_contrary, "time_zone", problem)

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
            batch.refuse(~labelled.is_in([15, 60]), role, self._odd_length(batch.named.end_index))
            if "minutes" in batch.rows.columns:
                for length in (15, 60):
                    problem = Message("expected {length}, the length that its period names", length=length)
                    batch.refuse((labelled == length) & (minutes != length), "minutes", problem)
            elif not batch.rows["label_minutes"].has_nulls():
                batch.rows = batch.rows.with_columns(minutes=labelled)
        if "minutes" not in batch.rows.columns:
            batch.rows = self._with_unstated(batch.rows)
        if is_labelled:
            batch.rows = batch.rows.with_columns(minutes=pl.coalesce(labelled, minutes))
        has_a_column = "minutes" in self.layout.positions
        if (fixed := GRAIN_MINUTES.get(self.table.grain)) and (is_labelled or has_a_column):
            problem = Message(
                "expected {fixed}, the length of this table's periods in minutes; give a row for each",
                fixed=fixed,
            )
            batch.refuse(minutes != fixed, "minutes" if has_a_column else role, problem)

    def _odd_length(self, end_index: int | None) -> Message:
        if end_index is None:
            return Message("the row does not span one hour or one quarter-hour; give a row for each period")
        return Message(
            "up to its {header!r}, the row does not span one hour or one quarter-hour. Give a row for each "
            "period; or, to leave that column out, {paste}",
            header=self.layout.name(end_index),
            paste=self.layout.ignoring(end_index),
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
        return inferred_minutes(self.layout, map(self._dated, self.all_rows()))

    def _number(self, batch: Batch) -> None:
        elapsed = (pl.col("start") - day_starts_utc(batch.rows["date"])).dt.total_seconds()
        length = pl.col("minutes").clip(1) * 60
        batch.rows = batch.rows.with_columns(
            period=(elapsed // length + (0 if self.are_ends else 1)).cast(pl.Int32),
            is_aligned=elapsed % length == 0,
        )
        problem = Message(
            "is not {edge} of a period of this length; hours change at :00, and quarter-hours at :00, :15, "
            ":30 and :45",
            edge=EDGES[self.meaning.marks.value],
        )
        batch.refuse(~pl.col("is_aligned"), "start", problem)

    def _fit_to_days(self, batch: Batch) -> None:
        """A sheet with a column per period has the same columns for days of 23, 24 and 25 hours."""
        batch.rows = batch.rows.with_columns(day_hours=hours_in_days(batch.rows["date"]))
        day_hours, minutes = pl.col("day_hours"), pl.col("minutes")
        last_period = max(label.period or 0 for label in self.layout.labels.values())
        if self.meaning.settings.missing_repeated_hour == "doubt":
            problem = Message(
                "this day has 25 hours, but the table has no column for the last one. Add it, and number the "
                "hours as they elapse; or, if only the last one is missing, {paste}",
                paste=self.layout.paste(missing_repeated_hour="accept"),
            )
            batch.refuse((day_hours == 25) & (last_period * minutes == 24 * 60), "date", problem)
        # A zero under hour 25 is padding. Under hour 24 of the short day it may be a real hour, misnumbered.
        is_beyond = (pl.col("period") * minutes > 24 * 60) & (day_hours < 25)
        batch.rows = batch.rows.filter(~(is_beyond & (pl.col(str(self.layout.spread_column)) == 0)))


def _numbered_as_they_elapse(rows: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """Beside a season, hours may go by the clock: one twice on the long day, and 24 on the short one."""
    series = [name for name in (*key, "part") if name in rows.columns and name != "period"]
    period, zone, per_hour = pl.col("period"), pl.col("time_zone"), 60 // pl.col("minutes").clip(1)
    repeats = (zone.n_unique().over([*series, "period"]) > 1).any().over(series)
    skips = period.max().over(series) == 24 * per_hour
    skips &= period.filter(zone == SUMMER).min().over(series) > per_hour
    return rows.with_columns(
        period=pl.when(is_change_of_clocks(pl.col("date"), 10) & repeats & (zone == WINTER))
        .then(period + per_hour)
        .when(is_change_of_clocks(pl.col("date"), 3) & skips & (zone == SUMMER))
        .then(period - per_hour)
        .otherwise(period)
    )
