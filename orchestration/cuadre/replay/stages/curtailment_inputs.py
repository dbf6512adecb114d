"""The units of each congested zone, as the curtailment algorithm takes them."""

from datetime import date

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import period_start_utc, periods_in_day
from cuadre.core.rulebook import Rulebook
from cuadre.messages import Message
from cuadre.replay.stages import frames
from cuadre.replay.stages.constraint_offers import day_ahead_blocks
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import as_integer
from cuadre.replay.stages.headroom import with_bounds
from cuadre.replay.stages.programmes import quarters_of, redispatches, with_programme, with_total

_FLAGS = ["dispatchable", "grid_support", "voltage_control", "load_reduction", "wrong_breakdown", "testing"]
_RAMP_FLAGS = ["ramping", "winding_down"]


def zone_units(draft: DraftRun, slots: pl.DataFrame, findings: ReplayFindings) -> pl.DataFrame:
    """A row per slot and unit whose PDBF is known, with `actual_kwh` and the fields of `Unit`."""
    first_day, last_day = pl.col("valid_from").fill_null(date.min), pl.col("valid_to").fill_null(date.max)
    members = (
        slots.lazy()
        .select("slot", "zone", "date", "start_utc", "minutes")
        .join(draft.scan_input("curtailment_factors"), on="zone")
        .filter(pl.col("date").is_between(first_day, last_day))
        .sort("valid_from")
        .unique(["slot", "unit"], keep="last")
        .collect()
    )
    quarters = _whole_days(draft, members)
    blocks = day_ahead_blocks(draft, slots["date"].to_list()).filter(direction="down", block=1)
    prices = (
        quarters_of(blocks)
        .group_by("unit", "start_utc")
        .agg(pl.col("price_cents").sort_by("minutes").first())
    )
    per_period = (
        quarters_of(members.lazy().select("slot", "unit", "start_utc", "minutes"))
        .join(quarters, on=["unit", "start_utc"])
        .join(prices, on=["unit", "start_utc"], how="left")
        .filter(pl.col("programme_kw").is_not_null())
        .group_by("slot", "unit")
        .agg(
            pl.col("kind", "priority", "participant", "testing", "min_kw").first(),
            pl.col("price_cents").max(),
            pl.col(_RAMP_FLAGS).any(),
            programme_kwh=(pl.col("programme_kw").sum() + 2) // 4,
            actual_kwh=-pl.col("phase_1_kw").clip(upper_bound=0).sum() // 4,
            security_kwh=(pl.col("lpmi_kw").sum() + 3) // 4,
            minimum_kwh=(pl.col("min_kw").sum() + 3) // 4,
        )
    )
    lacks = (
        pl.when(pl.col("kind").is_null())
        .then(pl.lit(Message("a row in units")))
        .when(pl.col("min_kw").is_null() & pl.col("priority").ne_missing("renewable"))
        .then(pl.lit(Message("min_mw in units")))
    )
    units = members.lazy().join(per_period, on=["slot", "unit"]).with_columns(lacks=lacks).collect()
    findings.count_unchecked(units)
    return units.with_columns(
        pl.col(_FLAGS).fill_null(False), name="unit", contribution="factor", factor=as_integer("factor")
    ).drop("zone", "date", "start_utc", "minutes")


def _whole_days(draft: DraftRun, members: pl.DataFrame) -> pl.LazyFrame:
    """Each unit's PDBF and bounds by quarter-hour, all day, since only the whole day shows a ramp."""
    rulebook = Rulebook.of(draft)
    calendar = pl.DataFrame(
        [
            (day, quarter, period_start_utc(day, quarter, 15), ramp_quarters)
            for day in members["date"].unique()
            for ramp_quarters in [int(rulebook.coefficient("complex_ramp_hours", day) * 4)]
            for quarter in range(1, periods_in_day(day, 15) + 1)
        ],
        schema={
            "date": pl.Date,
            "quarter": pl.Int32,
            "start_utc": pl.Datetime("us"),
            "ramp_quarters": pl.Int32,
        },
        orient="row",
    )
    keys = members.select("unit", "date").unique().join(calendar, on="date")
    limits = frames.for_day_ahead(draft.scan_input("limits"))
    cuts = redispatches(draft, "phase_1").filter(pl.col("energy_mwh") < 0)
    frame = with_total(with_programme(keys, draft, "PDBF"), [cuts], "phase_1_kw")
    frame = with_bounds(frame, draft, limits, "priority", "participant", "testing")

    programme_kw, min_kw, day = pl.col("programme_kw"), pl.col("min_kw").fill_null(0), ["unit", "date"]
    above = programme_kw >= min_kw
    beside_running = (above.shift(1, fill_value=False) | above.shift(-1, fill_value=False)).over(day)
    spell = [*day, "spell"]
    last_running = pl.when(programme_kw > 0).then("quarter").max().over(day)
    return (
        frame.lazy()
        .sort("unit", "start_utc")
        .with_columns(spell=((programme_kw > 0) & ~above).rle_id(), beside_running=beside_running)
        .with_columns(
            ramping=(pl.len().over(spell) <= pl.col("ramp_quarters"))
            & pl.col("beside_running").any().over(spell),
            winding_down=(min_kw > 0) & (last_running <= pl.col("ramp_quarters")),
        )
    )
