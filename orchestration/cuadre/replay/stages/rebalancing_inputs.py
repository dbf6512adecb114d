"""Who takes part in each period of phase 2, and where phase 1 left them (P.O. 3.2 §4.2, §6.1.5, §6.2.1)."""

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import Rulebook, holds, seed_rows
from cuadre.offers.facts.common import unit_days
from cuadre.replay.stages import frames
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.headroom import BUYS, SELLS, least_of_period, room, with_bounds
from cuadre.replay.stages.programmes import (
    quarters_of,
    redispatches,
    rows_of_units,
    with_programme,
    with_total,
)

_PROVISIONS = (
    "has_complex_price",
    "is_import_in_rebalancing",
    "is_purchase_cut_by_blocks",
    "is_renewable_exempt_downward",
    "is_renewable_in_rebalancing",
)
# P.O. 3.2 of 2013 §3.4.2.1: the other side of a contract that phase 1 cut goes before any offer.
_CONTRACT_CUT = "ECOCBV"
_UP = pl.col("direction") == "up"


def participating_units(
    draft: DraftRun, slots: pl.DataFrame, blocks: pl.DataFrame, findings: ReplayFindings
) -> pl.DataFrame:
    """A row per slot and unit that offered, or had to and may have room, with the fields of `Unit`."""
    days = slots["date"].unique()
    periods = slots.lazy().select(
        *("slot", "direction", "date", "start_utc", "minutes"),
        **{
            name: pl.col("date").is_in([day for day in days if holds(name, day, draft.forced_edition)])
            for name in _PROVISIONS
        },
    )
    offers = blocks.lazy().group_by("slot", "unit").agg("energy_kwh", "price_cents")
    roles = [offers.select("slot", "unit")]
    if draft.settings.scope == "system":
        roles.append(_obliged(draft, periods))
    members = pl.concat(roles).unique()
    keys = quarters_of(members.join(periods, on="slot")).collect()
    frame = with_total(with_programme(keys, draft, "PDBF"), [redispatches(draft, "phase_1")], "phase_1_kw")
    frame = with_total(frame, [redispatches(draft, "phase_2").filter(code=_CONTRACT_CUT)], "contract_kw")
    frame = with_total(frame, [_priced_by_blocks(draft, keys)], "by_blocks_kw")
    limits = frames.for_day_ahead(draft.scan_input("limits"))
    frame = with_bounds(frame, draft, limits, "priority", "rebalancing_enabled")
    moved = frame.lazy().with_columns(
        programme_kw=pl.col("programme_kw") + pl.col("phase_1_kw") + pl.col("contract_kw")
    )
    # Downward, only a purchase unit's phase 1 energy can be priced by its blocks.
    down_blocks = BUYS & pl.col("is_purchase_cut_by_blocks")
    used_kw = pl.when(_UP).then("by_blocks_kw").when(down_blocks).then(-pl.col("by_blocks_kw")).otherwise(0)
    rooms = (
        pl.concat(moved.filter(direction=side).with_columns(**_room(side)) for side in ("up", "down"))
        .group_by("slot", "unit")
        .agg(
            *least_of_period("date", "minutes", "priority"),
            used_kwh=used_kw.clip(0).sum() // 4,
            is_bound=(
                (pl.col("phase_1_kw") != 0) | pl.coalesce("lpmi_kw", "lpma_kw", "available_kw").is_not_null()
            ).any(),
        )
        .with_columns(room_kwh=pl.col("room_kw") * pl.col("minutes") // 60)
        .join(offers, on=["slot", "unit"], how="left")
        .collect()
    )
    findings.count_unchecked(rooms)
    return rooms.filter(pl.col("energy_kwh").is_not_null() | (pl.col("room_kwh").fill_null(1) > 0))


def actual_energies(draft: DraftRun, slots: pl.DataFrame) -> pl.DataFrame:
    """By slot and unit, `actual_kwh`, and whether its code says that an offer was used."""
    codes = {row["code"]: row for row in seed_rows("redispatch_codes")}
    rows = frames.on_days(redispatches(draft, "phase_2"), slots["date"].to_list()).filter(
        pl.col("code") != _CONTRACT_CUT, ~pl.col("code").str.ends_with("MER"), pl.col("energy_mwh") != 0
    )
    quarters = quarters_of(rows).select(
        *("unit", "start_utc"),
        direction=pl.when(pl.col("energy_mwh") > 0).then(pl.lit("up")).otherwise(pl.lit("down")),
        kw=frames.as_integer("energy_mwh").abs() * (60 // pl.col("minutes")),
        on_offer=pl.col("code").is_in([code for code, row in codes.items() if row["block_order"]]),
    )
    return (
        quarters_of(slots.lazy().select("slot", "direction", "start_utc", "minutes"))
        .join(quarters, on=["direction", "start_utc"])
        .group_by("slot", "unit")
        .agg(pl.col("on_offer").any(), actual_kwh=pl.col("kw").sum() // 4)
        .collect()
    )


def _obliged(draft: DraftRun, periods: pl.LazyFrame) -> pl.LazyFrame:
    """The units that had to offer. A renewable unit's headroom hangs on a resource that no input gives.

    An import had to only on a border with no coordinated capacity (§4.2).
    """
    every_day = draft.scan_input("units").select("unit").join(periods.select("date").unique(), how="cross")
    units = unit_days(draft, every_day, ["kind", "priority", "testing", "coordinated_capacity"])
    renewable = pl.col("priority").eq_missing("renewable")
    must_raise = (pl.col("kind") == "pumping") | ((pl.col("kind") == "generation") & ~renewable)
    is_bound_import = (pl.col("kind") == "import") & pl.col("coordinated_capacity").eq_missing(False)
    sells = (pl.col("kind") == "generation") | is_bound_import
    must_lower = sells & ~(renewable & pl.col("is_renewable_exempt_downward"))
    return (
        periods.join(units.filter(~pl.col("testing").fill_null(False)), on="date")
        .filter(pl.when(_UP).then(must_raise).otherwise(must_lower))
        .select("slot", "unit")
    )


def _room(direction: str) -> dict[str, pl.Expr]:
    """§6.1.5: a phase 1 redispatch is a limit against undoing it. §6.2.2: an LPMI brings in the minimum."""
    phase_1_kw = pl.col("phase_1_kw")
    is_barred_import = (pl.col("kind") == "import") & ~pl.col("is_import_in_rebalancing")
    # Large hydro was not of the special regime that the 2013 text bars, so the user's word comes first.
    is_barred_renewable = pl.col("priority").eq_missing("renewable") & ~pl.col("is_renewable_in_rebalancing")
    unfit = pl.when(~pl.col("rebalancing_enabled").fill_null(~is_barred_renewable) | is_barred_import).then(0)
    if direction == "up":
        return room("up", phase_1=pl.when(SELLS & (phase_1_kw < 0)).then(0), eligibility=unfit)
    above_minimum_kw = pl.col("programme_kw") - pl.col("min_kw")
    return room(
        "down",
        phase_1=pl.when(phase_1_kw > 0).then(0),
        technical_minimum=pl.when(SELLS & pl.col("lpmi_kw").is_not_null()).then(above_minimum_kw),
        eligibility=unfit,
    )


def _priced_by_blocks(draft: DraftRun, keys: pl.DataFrame) -> pl.LazyFrame:
    """The phase 1 rows that use up blocks. Energy at a complex price uses none (§4.5)."""
    codes = [row["code"] for row in seed_rows("redispatch_codes") if row["block_order"]]
    rows = rows_of_units(keys, redispatches(draft, "phase_1")).filter(
        pl.col("code").is_in(codes), pl.col("calculation").ne_missing("complex")
    )
    rulebook = Rulebook.of(draft)
    ramp_minutes = {
        day: int(rulebook.coefficient("complex_ramp_hours", day) * 60) for day in keys["date"].unique()
    }
    ramp = pl.col("date").replace_strict(ramp_minutes, default=None, return_dtype=pl.Int32)
    complex_days = keys.filter("has_complex_price").select("unit", "date").unique()
    offered = frames.for_day_ahead(draft.scan_input("complex_offers")).select("unit", "date")
    complex_days = complex_days.join(offered.collect(), on=["unit", "date"], how="semi")
    running = rows_of_units(complex_days, draft.scan_input("schedules")).filter(
        pl.col("programme") == "PDBF", pl.col("energy_mwh") != 0, pl.col("period") * pl.col("minutes") > ramp
    )
    stopped = complex_days.lazy().join(running, on=["unit", "date"], how="anti")
    return rows.join(stopped, on=["unit", "date"], how="anti")
