"""The length of the periods of a table that does not state it: an hour or a quarter-hour, or a refusal."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

import polars as pl

from cuadre.errors import Fault, InputError
from cuadre.periods import periods_in_day
from cuadre.readers.headers import PeriodLabel
from cuadre.readers.layout import Layout
from cuadre.tables import GRAIN_MINUTES, Table

MOST_HOURS = 25
QUARTER_HOURLY_MARKET_FROM = date(2025, 10, 1)
_REMEDY = "add a `minutes` column, or set reading.minutes = 60 or 15"
# These have a row for every period, so each day shows its own resolution; it may change from one to the next.
_DENSE_SERIES = {"prices": ["market", "date"], "schedules": ["programme", "date"], "meters": ["unit", "date"]}


def resolution_series(table: Table) -> list[str]:
    """The columns within which the resolution is taken to be one."""
    kinds = [name for name in ("code", "process", "kind", "component") if name in table.key]
    return _DENSE_SERIES.get(table.name, [name for name in kinds if not table.columns[name].optional])


def inferred_minutes(
    name: str, table: Table, batches: Iterable[pl.DataFrame], says_hours: bool
) -> pl.DataFrame:
    """`minutes` for each series. The batches have `date`, and `period` or `start`."""
    series = resolution_series(table)
    keys = list(dict.fromkeys([*series, "date"]))
    summaries = []
    for batch in batches:
        if "start" in batch.columns:
            start = pl.col("start")
            is_quarterly = (start.dt.minute() != 0).any()
            has_hourly_step = (start.unique().sort().diff() == timedelta(hours=1)).any()
            summaries.append(batch.group_by(keys).agg(quarterly=is_quarterly, hourly=has_hourly_step, last=0))
        else:
            last = pl.col("period").max()
            summaries.append(batch.group_by(keys).agg(quarterly=last > MOST_HOURS, hourly=False, last=last))
    days = pl.concat(summaries).group_by(keys).agg(pl.col("quarterly", "hourly").any(), pl.col("last").max())
    # A file cut short after 24 quarter-hours looks like one whole day of hours, but never like two.
    whole_days = {
        day for day, last in days.select("date", "last").unique().rows() if last == periods_in_day(day, 60)
    }
    minutes = pl.when(pl.col("quarterly").any()).then(15).when(pl.col("hourly").any()).then(60)
    if not days["quarterly"].any() and (says_hours or len(whole_days) > 1 or days["hourly"].any()):
        minutes = minutes.when(True).then(60)
    if table.name == "prices":
        is_day_ahead = pl.col("market").first() == "day_ahead"
        is_hourly_market = pl.col("date").first() < QUARTER_HOURLY_MARKET_FROM
        minutes = minutes.when(is_day_ahead & is_hourly_market).then(60)
    aggregate = minutes.cast(pl.Int32).alias("minutes")
    found = days.group_by(series).agg(aggregate).sort(series) if series else days.select(aggregate)
    if not days.is_empty() and found["minutes"].has_nulls():
        untold = found.filter(pl.col("minutes").is_null()).drop("minutes").rows()
        where = f" for {', '.join(map(str, untold[0]))}" if series else ""
        problem = f"nothing tells whether its periods are hours or quarter-hours{where}; {_REMEDY}"
        raise InputError([Fault(name, problem)])
    return found


def labelled_periods(name: str, layout: Layout, stated: int | None) -> dict[int, PeriodLabel]:
    """The period columns of a wide table, each with its minutes unless a `minutes` column gives them."""
    labels = dict(layout.labels)
    clocks = [label.clock for label in labels.values() if label.clock]
    periods = [label.period for label in labels.values() if label.period is not None]
    for index, label in layout.labels.items():
        if label.clock and label.clock.startswith("02:") and clocks.count(label.clock) == 2:
            is_first = index == min(other for other in labels if layout.labels[other] == label)
            labels[index] = replace(label, clock=f"02{'A' if is_first else 'B'}{label.clock[2:]}")
    told = {label.minutes for label in labels.values()} - {None}
    if max(periods, default=0) > MOST_HOURS or any(clock.split(":")[1] != "00" for clock in clocks):
        told = {15}
    elif len(clocks) > 1:
        told = {60}
    given = GRAIN_MINUTES.get(layout.table.grain, stated)
    if not told and len(periods) >= 23 and "minutes" not in layout.positions and stated is None:
        told = {60}
    problem = None
    if len(set(labels.values())) < len(labels):
        problem = "two of its columns are the same period"
    elif 0 in periods or (clocks and clocks[-1] < clocks[0]):
        problem = "its columns must count periods from 1, or name the time at which each period starts"
    elif len(told) > 1:
        problem = "its columns mix hours and quarter-hours"
    elif told and layout.table.grain in GRAIN_MINUTES and told != {given}:
        problem = (
            f"its columns are periods of {told.pop()} minutes, but {layout.table.name} has periods of {given}"
        )
    elif not told and given is None and "minutes" not in layout.positions:
        problem = f"nothing tells whether its columns are hours or quarter-hours; {_REMEDY}"
    if problem:
        raise InputError([Fault(name, problem, layout.header_row + 1)])
    return {index: replace(label, minutes=next(iter(told), given)) for index, label in labels.items()}
