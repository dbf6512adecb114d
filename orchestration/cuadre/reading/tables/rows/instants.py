"""Converts a table's times to UTC, and places by its neighbours a time that could be two instants."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import time
from functools import cached_property, partial
from itertools import islice
from typing import Literal

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.reading.cells.columns import Parsed, mapped, only
from cuadre.reading.cells.repeated_hour import second_pass_rows, with_repeated_hour
from cuadre.reading.cells.times import (
    REPEATED_HOUR,
    TimeReader,
    day_starts_utc,
    is_change_of_clocks,
    is_summer_time,
)
from cuadre.reading.files.report import Report
from cuadre.reading.grids.period_labels import clock_text
from cuadre.reading.grids.qualifiers import OTHER_ZONE, SUMMER, WINTER
from cuadre.reading.grids.words import means_no_value
from cuadre.reading.tables.meaning.evidence import Doubt, Evidence
from cuadre.reading.tables.meaning.timing import SEASON_ZONES
from cuadre.reading.tables.rows.named_cells import Batch, NamedCells


class Instants:
    """`series` gives the typed columns that tell one series of a batch from another."""

    def __init__(self, named: NamedCells, series: Callable[[pl.DataFrame], pl.DataFrame]) -> None:
        self.named, self.series, self.meaning = named, series, named.meaning
        self.layout, self.settings = named.layout, named.meaning.settings
        self.role = "start" if self.layout.table.has_periods else "time"
        self.days = TimeReader(TIME_ZONE, self.settings.date_order == "month_first")

    def parse(self, cells: pl.DataFrame, role: str, days: pl.Series | None = None) -> Parsed:
        """The role of a row's own time takes `days` and the column `clock`, if there is one."""
        parsed = self._in_zones(cells, role, days)
        if role == self.role and REPEATED_HOUR in parsed.problems.values():
            setting = self.settings.repeated_hour
            return with_repeated_hour(
                parsed, cells["source_row"], self._second_passes, self._reader(role), setting
            )
        return parsed

    def zones(self, cells: pl.DataFrame) -> pl.Series:
        index = self.meaning.others.zone or 0
        read = partial(self.meaning.others.zone_in, index)
        return mapped(
            cells["time_zone"],
            lambda text: None if means_no_value(text) else read(text) or OTHER_ZONE,
            pl.String(),
        )

    def check_zones(self, batch: Batch) -> None:
        """The rows of a table with periods must already have their `date`, `period` and `minutes`."""
        zone, others = pl.col("time_zone"), self.meaning.others
        ignoring = others.ignoring(others.zone or 0)
        cause = "expected summer or winter (verano, invierno, 1, 0), or a time zone such as UTC or +01:00"
        batch.refuse(
            zone == OTHER_ZONE, "time_zone", Doubt(cause, "If the column says something else", ignoring)
        )
        if "period" in self.meaning.zones:
            cause = "numbered periods count from midnight in Madrid, so they cannot be in this time zone"
            doubt = Doubt(
                cause, "Give each period by its time instead; or, to leave the column out", ignoring
            )
            batch.refuse(~zone.is_in([TIME_ZONE, *SEASON_ZONES, *SEASON_ZONES.values()]), "time_zone", doubt)
            batch.rows = batch.rows.with_columns(zone.replace({v: k for k, v in SEASON_ZONES.items()}))
        if self.layout.table.has_periods:
            if not self.layout.has_times_of_day:
                batch.rows = _numbered_as_they_elapse(batch.rows, self.layout.table.key)
            length = pl.duration(minutes=pl.col("minutes"))
            first = pl.lit(day_starts_utc(batch.rows["date"])) + length * (pl.col("period") - 1)
            edges = [first, first + length]
        else:
            timed = [role for role in self.meaning.zones if role in batch.rows.columns]
            edges = [pl.col(role) for role in timed or ["time"]]
        # A period that ends as the clocks change is flagged either way.
        is_contrary = pl.all_horizontal(is_summer_time(edge) != (zone == SUMMER) for edge in edges)
        doubt = Doubt(
            "Madrid's clocks were not on this season's time then",
            'For times kept in winter time all year, also give time_zone = "UTC+1". To leave the column out',
            ignoring,
        )
        batch.refuse(zone.is_in(list(SEASON_ZONES)) & is_contrary, "time_zone", doubt)

    def _in_zones(self, cells: pl.DataFrame, role: str, days: pl.Series | None) -> Parsed:
        texts, reader = self._texts(cells, role, days), self._reader(role)
        evidence = self._zone(role)
        is_in_header = evidence.value != TIME_ZONE and evidence.place.startswith("the header")
        if "time_zone" not in cells.columns or is_in_header:
            return reader.parse_instants(texts)
        # A season is that of the row's own time, and says nothing of times that are not Madrid's.
        has_seasons = evidence.value == TIME_ZONE and (role == self.role or not self.layout.table.has_periods)
        own = {season: offset if has_seasons else evidence.value for season, offset in SEASON_ZONES.items()}
        zones = self.zones(cells).replace(own | {OTHER_ZONE: "UTC"}).fill_null(evidence.value)
        readers = [replace(reader, time_zone=zone) for zone in zones.unique()] or [reader]
        pieces = [one.parse_instants(only(zones == one.time_zone, texts)) for one in readers]
        return Parsed.union(texts, pieces)

    def _texts(self, cells: pl.DataFrame, role: str, days: pl.Series | None) -> pl.Series:
        if role != self.role or "clock" not in cells.columns:
            return cells[role]
        days = self.days.parse_dates(cells["date"]).values if days is None else days
        clocks = mapped(cells["clock"], lambda text: clock_text(text) or text, pl.String())
        return days.cast(pl.String) + " " + clocks

    def _zone(self, role: str) -> Evidence[str]:
        return self.meaning.zones.get(role) or self.meaning.zones["clock"]

    def _reader(self, role: str) -> TimeReader:
        reader = replace(self.days, time_zone=self._zone(role).value)
        if role != self.role:
            return replace(reader, repeated_hour=self.settings.repeated_hour)
        marks = self.meaning.marks.value
        if not self.layout.table.has_periods and marks != "end":
            return reader
        return replace(reader, marks=marks, midnight=self._midnight if marks == "end" else "opens")

    @cached_property
    def _midnight(self) -> Literal["opens", "closes", "unknown"]:
        """Whether an end at 00:00 has the date of the day that it closes, as the row before it shows."""
        if self.layout.labels:
            return "opens"
        wall, as_written = pl.col("wall"), replace(self.days, time_zone="UTC")
        for cells in self.named.batches(Report()):
            series = self.series(cells)
            rows = series.with_columns(
                wall=as_written.parse_instants(self._texts(cells, self.role, None)).values
            )
            keys = series.drop("source_row").columns
            rows = rows.filter(wall.ne_missing(wall.shift().over(keys) if keys else wall.shift()))
            for step in (1, -1):
                near, far = (wall.shift(n).over(keys) if keys else wall.shift(n) for n in (step, 2 * step))
                follows = (
                    (wall.dt.time() == time()) & (near.dt.hour() == 23) & (far < near).fill_null(step == 1)
                )
                gaps = rows.select((wall - near).filter(follows).dt.total_hours()).to_series()
                if len(gaps := gaps.filter(gaps.abs() < 24)):
                    return "closes" if gaps[0] < 0 else "opens"
        return "unknown" if "clock" in self.layout.positions else "opens"

    @cached_property
    def _second_passes(self) -> dict[int, bool]:
        def batches() -> Iterator[tuple[pl.DataFrame, Parsed]]:
            for cells in self.named.batches(Report()):
                signs = (cells[name].alias("sign") for name in cells.columns if name.endswith(":sign"))
                yield (
                    self.series(cells).with_columns(islice(signs, 1)),
                    self._in_zones(cells, self.role, None),
                )

        return {} if self.layout.labels else second_pass_rows(batches(), self._reader(self.role))


def _numbered_as_they_elapse(rows: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """Beside a season, hours may go by the clock: one twice on the long day, and 24 on the short one."""
    series = [name for name in (*key, "part") if name in rows.columns and name != "period"]
    period, zone, per_hour = pl.col("period"), pl.col("time_zone"), 60 // pl.col("minutes").clip(1)
    repeats = (zone.n_unique().over([*series, "period"]) > 1).any().over(series)
    skips = (period.max().over(series) == 24 * per_hour) & (
        period.filter(zone == SUMMER).min().over(series) > per_hour
    )
    return rows.with_columns(
        period=pl.when(is_change_of_clocks(pl.col("date"), 10) & repeats & (zone == WINTER))
        .then(period + per_hour)
        .when(is_change_of_clocks(pl.col("date"), 3) & skips & (zone == SUMMER))
        .then(period - per_hour)
        .otherwise(period)
    )
