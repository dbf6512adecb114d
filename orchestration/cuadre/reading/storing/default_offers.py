"""Repeats each default offer on the days for which it holds (P.O. 3.2 §4.7, P.O. 3.9 §5.2).

Every copy keeps its file and row. Judging then decides on which days no other offer takes its place.
"""

from datetime import date

import polars as pl

from cuadre.core.periods import TIME_ZONE, Month, periods_in_day
from cuadre.core.tables import Table
from cuadre.reading.storing.row_rules import with_start_utc

_LOCAL_START = pl.col("start_utc").dt.convert_time_zone(TIME_ZONE)


def on_each_day(table: Table, defaults: pl.DataFrame, month: Month) -> pl.DataFrame:
    """A default holds from its `date` until the unit's next one for the same process and direction."""
    series = [
        pl.col(name).fill_null(table.columns[name].default or "")
        for name in ("unit", "process", "direction")
        if name in table.columns
    ]
    defaults = defaults.with_columns(series=pl.struct(series))
    days = pl.date_range(table.first_day_kept(month), month.last_day, eager=True).to_frame("day")
    later_days = (
        defaults.select("series", "date")
        .unique()
        .join(days, how="cross")
        .filter(pl.col("date") <= pl.col("day"))
        .group_by("series", "day")
        .agg(pl.col("date").max())
        .filter(pl.col("date") < pl.col("day"))
    )
    copies = defaults.join(later_days, on=["series", "date"])
    if table.has_periods:
        copies = _at_the_same_clock_time(copies, days["day"].to_list())
    given = defaults.filter(pl.col("date") >= table.first_day_kept(month))
    rows = pl.concat([given, copies.with_columns(date="day")], how="diagonal")
    return rows.sort("date", *table.key, "source_file", "source_row").select(table.stored_schema.names())


def _at_the_same_clock_time(copies: pl.DataFrame, days: list[date]) -> pl.DataFrame:
    """Both 02:00 hours of a long day take the default's first 02:00, and a short day takes none."""
    periods = pl.DataFrame(
        [
            (day, minutes, period + 1)
            for day in days
            for minutes in (15, 60)
            for period in range(periods_in_day(day, minutes))
        ],
        schema={"date": pl.Date, "minutes": pl.Int32, "period": pl.Int32},
        orient="row",
    )
    periods = with_start_utc(periods).with_columns(clock=_LOCAL_START.dt.time()).rename({"date": "day"})
    return (
        copies.filter(_LOCAL_START.dt.date() == pl.col("date"))
        .with_columns(clock=_LOCAL_START.dt.time())
        .filter(pl.col("period") == pl.col("period").min().over("series", "date", "minutes", "clock"))
        .drop("period", "start_utc")
        .join(periods, on=["day", "minutes", "clock"])
    )
