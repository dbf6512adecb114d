"""Tells the two 02:00-03:00 hours of the long day apart by the order of a series' rows."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import pairwise

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.reading.cells.columns import Parsed
from cuadre.reading.cells.times import REPEATED_HOUR, TimeReader, is_change_of_clocks, local_days
from cuadre.reading.grids.words import trimmed


def second_pass_rows(batches: Iterable[tuple[pl.DataFrame, Parsed]], reader: TimeReader) -> dict[int, bool]:
    """For each row whose hour can be told, whether it is the second.

    A batch is a frame of `source_row` and the columns of a series, with those rows' parsed times. A
    column `sign` splits a series only if that has a row for each sign at other times of the night.
    """
    nights = []
    instant = pl.col("instant")
    for keys, times in batches:
        firsts = _first_occurrences(times, reader)
        rows = keys.with_columns(instant=pl.coalesce(times.values, firsts), is_repeated=firsts.is_not_null())
        nights.append(rows.filter(instant.dt.month() == 10, instant.dt.day() >= 24))
    rows = pl.concat(nights).unique(maintain_order=True)
    rows = rows.with_columns(night=local_days(rows["instant"]))
    is_second_by_row: dict[int, bool] = {}
    series = rows.drop("source_row", "instant", "is_repeated").columns
    if "sign" in series:
        plain = [name for name in series if name != "sign"]
        has_pairs = instant.filter(~pl.col("is_repeated")).is_duplicated().any().over(plain)
        rows = rows.with_columns(sign=pl.when(has_pairs).then("sign"))
    for night in rows.partition_by(series):
        repeated = night.filter("is_repeated")
        steps = night.filter(~pl.col("is_repeated"))["instant"].diff().dt.total_microseconds()
        runs_backwards = (steps < 0).any()
        if repeated.is_empty() or (runs_backwards and (steps > 0).any()):
            continue
        if runs_backwards:
            repeated = repeated.reverse()
        if (seconds := _second_passes(repeated["instant"].to_list(), reader.marks == "end")) is not None:
            is_second_by_row.update(zip(repeated["source_row"], seconds, strict=True))
    return is_second_by_row


def with_repeated_hour(
    times: Parsed,
    source_rows: pl.Series,
    is_second_by_row: dict[int, bool],
    reader: TimeReader,
    otherwise: str | None,
) -> Parsed:
    """Fills in the times of the repeated hour, from `is_second_by_row` or else as the setting says."""
    firsts = _first_occurrences(times, reader)
    positions = firsts.is_not_null().arg_true()
    default = None if otherwise is None else otherwise == "second"
    are_second = [is_second_by_row.get(row, default) for row in source_rows.gather(positions)]
    instants = [
        None if is_second is None else first + timedelta(hours=is_second)
        for first, is_second in zip(firsts.gather(positions), are_second, strict=True)
    ]
    values = times.values.clone().scatter(positions, pl.Series(instants, dtype=firsts.dtype))
    if reader.marks == "end":
        # Unless the order of the rows says otherwise, 03:00 is an hour after the change.
        is_kept = times.values.is_not_null() & ~source_rows.is_in(list(is_second_by_row))
        values = times.values.zip_with(is_kept, values)
    return replace(times, values=values)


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


def _second_passes(times: list[datetime], are_ends: bool) -> list[bool] | None:
    steps_back = [index for index, (before, after) in enumerate(pairwise(times), start=1) if after < before]
    if are_ends and not steps_back:
        repeats = [index for index, (before, after) in enumerate(pairwise(times), start=1) if after == before]
        steps_back = repeats if len(repeats) == 1 else []
    if len(steps_back) == 1:
        return [index >= steps_back[0] for index in range(len(times))]
    # Sorted by the clock, the two hours interleave: 02:00, 02:00, 02:15, 02:15.
    if not steps_back and times[::2] == times[1::2] and len(set(times)) * 2 == len(times):
        return [index % 2 == 1 for index in range(len(times))]
    return None
