"""Tells the two 02:00-03:00 hours of the long day apart by the order of a series' rows."""

from datetime import datetime
from itertools import pairwise

import polars as pl

from cuadre.periods import TIME_ZONE


def around_the_change(instants_utc: pl.Series) -> pl.Series:
    """Marks the instants of the last week of October, whose order shows which way a file runs."""
    return (instants_utc.dt.month() == 10) & (instants_utc.dt.day() >= 24)


def second_pass_rows(rows: pl.DataFrame, series: list[str]) -> dict[int, bool]:
    """For each row whose hour can be told, whether it is the second.

    `rows` are in file order, with `source_row`, `is_repeated`, and `instant` in UTC; for a time of the repeated
    hour, that is its first occurrence.
    """
    told: dict[int, bool] = {}
    day = pl.col("instant").dt.replace_time_zone("UTC").dt.convert_time_zone(TIME_ZONE).dt.date()
    for _, night in rows.group_by(*series, day.alias("night")):
        repeated = night.filter("is_repeated")
        steps = night.filter(~pl.col("is_repeated"))["instant"].diff().dt.total_microseconds()
        runs_backwards = (steps < 0).any()
        if repeated.is_empty() or (runs_backwards and (steps > 0).any()):
            continue
        if runs_backwards:
            repeated = repeated.reverse()
        if (seconds := _second_passes(repeated["instant"].to_list())) is not None:
            told.update(zip(repeated["source_row"], seconds, strict=True))
    return told


def _second_passes(times: list[datetime]) -> list[bool] | None:
    steps_back = [index for index, (before, after) in enumerate(pairwise(times), start=1) if after < before]
    if len(steps_back) == 1:
        return [index >= steps_back[0] for index in range(len(times))]
    # Sorted by the clock, the two hours interleave: 02:00, 02:00, 02:15, 02:15.
    if not steps_back and times[::2] == times[1::2] and len(set(times)) * 2 == len(times):
        return [index % 2 == 1 for index in range(len(times))]
    return None
