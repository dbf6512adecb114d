"""Programmes and other energies as mean power in kW, beside rows of `unit`, `date` and `start_utc`.

Each row is a quarter-hour. An hourly input holds in all four of its quarters.
"""

from collections.abc import Sequence
from datetime import timedelta

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import TIME_ZONE
from cuadre.core.rulebook import seed_rows
from cuadre.replay.stages.frames import HOUR_START, as_integer

QUARTER = timedelta(minutes=15)
LOCAL_DATE = pl.col("start_utc").dt.replace_time_zone("UTC").dt.convert_time_zone(TIME_ZONE).dt.date()
_MEAN_KW = as_integer("energy_mwh") * (60 // pl.col("minutes"))


def quarters_of(periods: pl.LazyFrame) -> pl.LazyFrame:
    """A row for each quarter-hour of each period. `period_start` keeps the period's own start."""
    steps = pl.LazyFrame({"step": [0, 15, 30, 45]}, schema={"step": pl.Int32})
    return (
        periods.join(steps, how="cross")
        .filter(pl.col("step") < pl.col("minutes"))
        .with_columns(period_start="start_utc", start_utc=pl.col("start_utc") + pl.duration(minutes="step"))
        .drop("step")
    )


def redispatches(draft: DraftRun, process: str) -> pl.LazyFrame:
    codes = [row["code"] for row in seed_rows("redispatch_codes") if row["process"] == process]
    return draft.scan_input("redispatches").filter(pl.col("code").is_in(codes))


def rows_of_units(keys: pl.DataFrame, rows: pl.LazyFrame) -> pl.LazyFrame:
    """The rows of the days and units of `keys`."""
    return rows.filter(_in_span(keys), pl.col("unit").is_in(keys["unit"].unique().implode()))


def with_programme(keys: pl.DataFrame, draft: DraftRun, programme: str) -> pl.DataFrame:
    """Adds `programme_kw`. An absent row is zero if the programme has rows that day, else unknown.

    In one party's files it is unknown, too, unless the unit is in some programme that day.
    """
    schedules = draft.scan_input("schedules")
    rows = schedules.filter(pl.col("programme") == programme)
    own_rows = rows_of_units(keys, rows).select("unit", "date", "start_utc", "minutes", kw=_MEAN_KW)
    powers = own_rows.collect(engine="streaming")
    days = powers["date"].unique()
    # The other units' rows are many, so they are read only for a day on which these units have none.
    if not (doubtful := keys.filter(~pl.col("date").is_in(days.implode()))).is_empty():
        others = rows.filter(_in_span(doubtful)).select("date").unique()
        days.append(others.collect(engine="streaming")["date"])
    is_zero = pl.col("date").is_in(days.implode())
    if draft.settings.scope == "portfolio":
        held = rows_of_units(keys, schedules).group_by("unit", "date").agg(pl.col("programme").unique())
        has = pl.col("programme").list.contains
        # With a P48 and no PHFC, the unit's energy is the P48's to tell.
        if programme == "PHFC":
            held = held.filter(has("PHFC") | ~(has("P48") | has("P48CIERRE")))
        is_zero &= pl.struct("unit", "date").is_in(
            held.select("unit", "date").collect().to_struct().implode()
        )
    absent = pl.when(is_zero).then(0)
    joined = _join_powers(keys, powers)
    return joined.select(*keys.columns, programme_kw=pl.coalesce("quarter_kw", "hour_kw", absent))


def with_total(keys: pl.DataFrame, sources: Sequence[pl.LazyFrame], name: str) -> pl.DataFrame:
    """Adds `name`: the net power of all the energies in `sources`."""
    powers = (
        pl.concat(
            rows_of_units(keys, rows).select("unit", "start_utc", "minutes", kw=_MEAN_KW) for rows in sources
        )
        .group_by("unit", "start_utc", "minutes")
        .agg(pl.col("kw").sum())
        .collect()
    )
    return _join_powers(keys, powers).select(
        *keys.columns, pl.sum_horizontal("quarter_kw", "hour_kw").alias(name)
    )


def with_programme_before_tertiary(keys: pl.DataFrame, draft: DraftRun) -> pl.DataFrame:
    """The PHFC with what real time added to it; without a PHFC, the P48 less the tertiary in it."""
    other = draft.scan_input("other_energy").filter(pl.col("kind").is_in(["rr", "transfer"]))
    frame = with_total(
        with_programme(keys, draft, "PHFC"), [redispatches(draft, "real_time"), other], "added_kw"
    )
    frame = frame.select(*keys.columns, programme_kw=pl.col("programme_kw") + pl.col("added_kw"))
    for programme in ("P48", "P48CIERRE"):
        known, unknown = (frame.filter(pl.col("programme_kw").is_null() == no) for no in (False, True))
        if unknown.is_empty():
            break
        closing = with_programme(unknown.drop("programme_kw"), draft, programme)
        if closing["programme_kw"].count():
            closing = with_total(closing, _activated_energy(draft), "held_kw")
            before = closing.select(*keys.columns, programme_kw=pl.col("programme_kw") - pl.col("held_kw"))
            frame = pl.concat([known, before])
    return frame


def _activated_energy(draft: DraftRun) -> list[pl.LazyFrame]:
    """The actual scheduled and direct energy: in each activation's own quarter-hour, and in the next."""
    rows = draft.scan_input("tertiary_activations").filter(pl.col("kind") != "mer")
    sign = pl.when(pl.col("direction") == "up").then(1).otherwise(-1)
    direct = pl.col("kind") == "direct"

    def energy(minutes: pl.Expr) -> pl.Expr:
        return sign * ((as_integer("power_mw") * minutes + 30) // 60)

    minutes = 15 - pl.when(direct).then("start_minute").fill_null(0)
    own = rows.with_columns(energy_mwh=pl.coalesce(energy(minutes), as_integer("energy_mwh")))
    following = (
        rows.filter(direct, pl.col("power_mw").is_not_null())
        .with_columns(start_utc=pl.col("start_utc") + QUARTER, energy_mwh=energy(pl.lit(15)))
        .with_columns(date=LOCAL_DATE)
    )
    return [own, following]


def _join_powers(keys: pl.DataFrame, powers: pl.DataFrame) -> pl.DataFrame:
    quarterly = powers.lazy().filter(pl.col("minutes") == 15).select("unit", "start_utc", quarter_kw="kw")
    hourly = powers.lazy().filter(pl.col("minutes") == 60).select("unit", hour="start_utc", hour_kw="kw")
    return (
        keys.lazy()
        .with_columns(hour=HOUR_START)
        .join(quarterly, on=["unit", "start_utc"], how="left")
        .join(hourly, on=["unit", "hour"], how="left")
        .collect()
    )


def _in_span(keys: pl.DataFrame) -> pl.Expr:
    if keys.is_empty():
        return pl.lit(False)  # with null bounds, Polars would read every row to find none
    return pl.col("date").is_between(pl.lit(keys["date"].min(), pl.Date), pl.lit(keys["date"].max(), pl.Date))
