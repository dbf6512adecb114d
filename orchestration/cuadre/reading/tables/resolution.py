"""Infers whether a table that does not state it is in hours or quarter-hours, or refuses it."""

from collections.abc import Iterable
from datetime import date, timedelta

import polars as pl

from cuadre.core.settings.reading import setting
from cuadre.core.tables import Table
from cuadre.errors import InputError
from cuadre.messages import Message, joined
from cuadre.reading.cells.times import hours_in_days
from cuadre.reading.tables.layout import Layout

MOST_HOURS = 25
QUARTER_HOURLY_MARKET_FROM = date(2025, 10, 1)
QUARTER_HOURLY_INTRADAY_FROM = date(2025, 3, 19)
STATE_THE_MINUTES = Message("add a `minutes` column, or set {setting}", setting=setting("minutes", 60, 15))
# These have a row for every period, so each day shows its own resolution; it may change from one to the next.
_DENSE_SERIES = {"prices": ["market", "date"], "schedules": ["programme", "date"], "meters": ["unit", "date"]}


def resolution_series(table: Table) -> list[str]:
    """The columns within which the resolution is taken to be one."""
    kinds = [name for name in ("code", "process", "kind", "component") if name in table.key]
    return _DENSE_SERIES.get(table.name, [name for name in kinds if not table.columns[name].optional])


def inferred_minutes(layout: Layout, batches: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """`minutes` for each series. The batches have `date`, and `period` or `start`."""
    table = layout.table
    series = [*(["point"] if "point" in layout.positions else []), *resolution_series(table)]
    keys = list(dict.fromkeys([*series, "date"]))
    summaries = []
    for batch in filter(len, batches):
        if "start" in batch.columns:
            start = pl.col("start")
            is_quarterly = (start.dt.minute() != 0).any()
            has_hourly_step = (start.unique().sort().diff() == timedelta(hours=1)).any()
            summaries.append(batch.group_by(keys).agg(quarterly=is_quarterly, hourly=has_hourly_step, last=0))
        else:
            last = pl.col("period").max()
            summaries.append(batch.group_by(keys).agg(quarterly=last > MOST_HOURS, hourly=False, last=last))
    days = (
        pl.concat(summaries, how="vertical_relaxed")
        .group_by(keys)
        .agg(pl.col("quarterly", "hourly").any(), pl.col("last").max())
    )
    # A file cut short after 24 quarter-hours looks like one whole day of hours, but never like two.
    whole_days = days["date"].filter(days["last"] == hours_in_days(days["date"])).unique()
    minutes = pl.when(pl.col("quarterly").any()).then(15).when(pl.col("hourly").any()).then(60)
    is_all_hourly = layout.says_hours or len(whole_days) > 1 or days["hourly"].any()
    minutes = minutes.when(is_all_hourly and not days["quarterly"].any()).then(60)
    if table.name == "prices":
        is_day_ahead = pl.col("market").first() == "day_ahead"
        is_hourly_market = pl.col("date").first() < QUARTER_HOURLY_MARKET_FROM
        minutes = minutes.when(is_day_ahead & is_hourly_market).then(60)
    aggregate = minutes.cast(pl.Int32).alias("minutes")
    found = days.group_by(series).agg(aggregate).sort(series) if series else days.select(aggregate)
    if found["minutes"].has_nulls():
        untold = found.filter(pl.col("minutes").is_null()).drop("minutes").rows()
        problem = Message("nothing tells whether its periods are hours or quarter-hours")
        if series:
            problem += Message(" for {series}", series=joined(", ", filter(None, untold[0])))
        raise InputError([layout.fault(problem + "; " + STATE_THE_MINUTES)])
    return found
