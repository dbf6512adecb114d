"""Converts a table's times to UTC, and places by its neighbours a time that could be two instants."""

from collections.abc import Callable
from dataclasses import replace
from datetime import time, timedelta
from functools import cached_property
from itertools import islice, pairwise
from typing import Literal

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.reading.cells.columns import Parsed, mapped, only
from cuadre.reading.cells.times import REPEATED_HOUR, TimeReader, is_change_of_clocks, local_days
from cuadre.reading.files.report import Report
from cuadre.reading.grids.period_labels import clock_text
from cuadre.reading.grids.qualifiers import OTHER_ZONE
from cuadre.reading.grids.words import means_no_value, trimmed
from cuadre.reading.tables.meaning.evidence import Evidence
from cuadre.reading.tables.meaning.timing import SEASON_ZONES
from cuadre.reading.tables.rows.named_cells import NamedCells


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
        is_in_doubt = role == self.role and REPEATED_HOUR in parsed.problems.values()
        return self._with_repeated_hour(parsed, cells["source_row"]) if is_in_doubt else parsed

    def zones(self, cells: pl.DataFrame) -> pl.Series:
        index = self.meaning.others.zone or 0

        def zone(text: str) -> str | None:
            return None if means_no_value(text) else self.meaning.others.zone_in(index, text) or OTHER_ZONE

        return mapped(cells["time_zone"], zone, pl.String())

    def _in_zones(self, cells: pl.DataFrame, role: str, days: pl.Series | None) -> Parsed:
        texts, reader = self._texts(cells, role, days), self._reader(role)
        evidence = self._zone(role)
        is_in_header = evidence.value != TIME_ZONE and evidence.is_a_header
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
            walls = as_written.parse_instants(self._texts(cells, self.role, None)).values
            keys = list(map(pl.col, series.drop("source_row").columns)) or [pl.lit(0)]
            rows = series.with_columns(wall=walls).filter(wall.ne_missing(wall.shift().over(keys)))
            for step in (1, -1):
                near, far = (wall.shift(n).over(keys) for n in (step, 2 * step))
                follows = (wall.dt.time() == time()) & (near.dt.hour() == 23)
                follows &= (far < near).fill_null(step == 1)
                gaps = rows.select((wall - near).filter(follows).dt.total_hours()).to_series()
                if len(gaps := gaps.filter(gaps.abs() < 24)):
                    return "closes" if gaps[0] < 0 else "opens"
        return "unknown" if "clock" in self.layout.positions else "opens"

    def _with_repeated_hour(self, times: Parsed, source_rows: pl.Series) -> Parsed:
        """Fills in the times of the repeated hour, by the order of the rows or else as the setting says."""
        reader, is_second_by_row = self._reader(self.role), self._is_second_by_row
        firsts = _first_occurrences(times, reader)
        default = {"first": False, "second": True, None: None}[self.settings.repeated_hour]
        are_second = source_rows.replace_strict(is_second_by_row, default=default, return_dtype=pl.Boolean)
        placed = pl.lit(firsts) + pl.duration(hours=pl.lit(are_second.cast(pl.Int8)))
        # Unless the order of the rows says otherwise, an end at 03:00 is an hour after the change.
        is_kept = firsts.is_null() | (times.values.is_not_null() & ~source_rows.is_in(list(is_second_by_row)))
        return replace(times, values=times.values.zip_with(is_kept, pl.select(placed).to_series()))

    @cached_property
    def _is_second_by_row(self) -> dict[int, bool]:
        """For each row of the repeated hour whose place among those of its series tells."""
        if self.layout.labels:
            return {}
        reader, instant, nights = self._reader(self.role), pl.col("instant"), []
        for cells in self.named.batches(Report()):
            times = self._in_zones(cells, self.role, None)
            firsts = _first_occurrences(times, reader)
            signs = (cells[name].alias("sign") for name in cells.columns if name.endswith(":sign"))
            rows = self.series(cells).with_columns(
                *islice(signs, 1), instant=pl.coalesce(times.values, firsts), is_repeated=firsts.is_not_null()
            )
            nights.append(rows.filter(instant.dt.month() == 10, instant.dt.day() >= 24))
        rows = pl.concat(nights).unique(maintain_order=True)
        rows = rows.with_columns(night=local_days(rows["instant"]))
        series = rows.drop("source_row", "instant", "is_repeated").columns
        if "sign" in series:
            # It splits a series only if that has a row for each sign at other times of the night.
            plain = [name for name in series if name != "sign"]
            has_pairs = instant.filter(~pl.col("is_repeated")).is_duplicated().any().over(plain)
            rows = rows.with_columns(sign=pl.when(has_pairs).then("sign"))
        passes = (_second_passes(night, reader.marks == "end") for night in rows.partition_by(series))
        return {row: is_second for of_night in passes for row, is_second in of_night.items()}


def _first_occurrences(times: Parsed, reader: TimeReader) -> pl.Series:
    """Null but for the times of the repeated hour. Some files end both of its passes at 03:00."""
    texts = [text for text, problem in times.problems.items() if problem == REPEATED_HOUR]
    if not texts:
        return times.values.clear(len(times.values))
    reader = replace(reader, time_zone=TIME_ZONE, repeated_hour="first")
    instants = [reader.instant(trimmed(text)) for text in texts]
    firsts = times.texts.replace_strict(texts, instants, default=None, return_dtype=times.values.dtype)
    if reader.marks != "end":
        return firsts
    ends = pl.lit(times.values)
    is_three_o_clock = is_change_of_clocks(ends, 10) & (ends.dt.time() == time(2))
    return pl.select(pl.when(is_three_o_clock).then(ends - timedelta(hours=1)).otherwise(firsts)).to_series()


def _second_passes(night: pl.DataFrame, are_ends: bool) -> dict[int, bool]:
    """Whether each of one series' rows in the repeated hour is of its second pass; nothing if in doubt."""
    steps = night.filter(~pl.col("is_repeated"))["instant"].diff().dt.total_microseconds()
    if (runs_backwards := (steps < 0).any()) and (steps > 0).any():
        return {}
    repeated = (night.reverse() if runs_backwards else night).filter("is_repeated")
    rows, times = repeated["source_row"], repeated["instant"].to_list()
    steps_back = [index for index, (before, after) in enumerate(pairwise(times), start=1) if after < before]
    if are_ends and not steps_back:
        repeats = [index for index, (before, after) in enumerate(pairwise(times), start=1) if after == before]
        steps_back = repeats if len(repeats) == 1 else []
    if len(steps_back) == 1:
        return {row: index >= steps_back[0] for index, row in enumerate(rows)}
    # Sorted by the clock, the two hours interleave: 02:00, 02:00, 02:15, 02:15.
    is_interleaved = not steps_back and times[::2] == times[1::2] and len(set(times)) * 2 == len(times)
    return {row: index % 2 == 1 for index, row in enumerate(rows)} if is_interleaved else {}
