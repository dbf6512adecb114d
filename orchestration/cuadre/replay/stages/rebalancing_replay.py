"""Replays phase 2 of technical constraints on the inputs of a run, and stores the result."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import holds
from cuadre.replay.algorithms.rebalancing import Award, Unit, rebalance
from cuadre.replay.stages import frames, rebalancing_inputs
from cuadre.replay.stages.constraint_offers import blocks_of, day_ahead_blocks
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import as_integer, euros, thousandths
from cuadre.replay.stages.headroom import states_priorities
from cuadre.replay.stages.programmes import quarters_of
from cuadre.replay.stages.schemas import REBALANCING
from cuadre.replay.stages.standing import agree, incompleteness

_AWARDS = pl.Schema(
    {
        "slot": pl.UInt32,
        "unit": pl.String,
        "block": pl.Int32,
        "assigned_kwh": pl.Int64,
        "reason": pl.String,
        "left_kwh": pl.Int64,
        "standing": pl.String,
    }
)
# An hourly energy splits into quarters that differ by their rounding.
_ROUNDING_KWH = 2
Row = Mapping[str, Any]


def run(draft: DraftRun) -> None:
    findings = ReplayFindings(draft, "rebalancing", "P.O. 3.2 §6.2 (§3.4.2 in 2013)")
    frames.write_batches(draft, "rebalancing_replay", REBALANCING, _replay(draft, findings))
    findings.write()


def _replay(draft: DraftRun, findings: ReplayFindings) -> Iterator[pl.LazyFrame]:
    needs = (
        draft.scan_input("rebalancing_needs")
        .with_columns(need_kwh=as_integer("need_mwh"), marginal_cents=as_integer("marginal_price_eur_mwh"))
        .collect()
    )
    if draft.settings.scope == "portfolio":
        for need in needs.filter(pl.col("marginal_cents").is_null()).sort("start_utc").iter_rows(named=True):
            findings.not_checked("no_rebalancing_price", need)
        needs = needs.drop_nulls("marginal_cents")
    units = draft.scan_input("units").select(pl.len()).collect().item()
    quarters = needs.group_by("date").agg(pl.col("minutes").sum() // 15)
    for days in frames.batches((day, count * units) for day, count in quarters.iter_rows()):
        yield _replay_days(draft, needs.filter(pl.col("date").is_in(days)), days, findings)


def _replay_days(
    draft: DraftRun, needs: pl.DataFrame, days: Sequence[date], findings: ReplayFindings
) -> pl.LazyFrame:
    offers = day_ahead_blocks(draft, days).collect().lazy()
    slots = _slots(needs, offers)
    blocks = blocks_of(slots.lazy(), offers).sort("slot", "unit", "block").collect()
    offered = slots.filter(pl.col("slot").is_in(blocks["slot"].unique().implode()))
    participating_units = rebalancing_inputs.participating_units(
        draft, offered, blocks, findings
    ).partition_by("slot", as_dict=True)
    actuals = rebalancing_inputs.actual_energies(draft, slots)
    known_days = frames.days_of(draft.scan_input("redispatches"))
    offering = set(draft.scan_result("judged_constraint_offers").select("unit").unique().collect()["unit"])
    knows_priorities = states_priorities(draft)
    rows: list[tuple[Any, ...]] = []
    for need in slots.iter_rows(named=True):
        slot = need["slot"]
        if (slot,) not in participating_units:
            findings.not_replayed(need)
            continue
        members, actual = participating_units[(slot,)], actuals.filter(slot=slot)
        if draft.settings.scope == "portfolio":
            findings.replayed(need)
            rows += [(slot, *row) for row in _against_price(draft, need, members, knows_priorities, findings)]
            continue
        use_priority = holds("has_rebalancing_priority", need["date"], draft.forced_edition)
        awards = rebalance(need["need_kwh"], need["direction"] == "up", _units(members), use_priority)
        findings.replayed(need, need["need_kwh"] - sum(award.assigned_kwh for award in awards), "MWh")
        doubt = _doubt(
            awards, members, actual, offering, knows_priorities or _ignores_priority(draft, need, awards)
        )
        if doubt and need["date"] in known_days:
            findings.not_checked(doubt, need)
        rows += [(slot, *award, "unknown" if doubt else "exact") for award in awards]
    return (
        pl.LazyFrame(rows, schema=_AWARDS, orient="row")
        .join(slots.lazy().drop(frames.SOURCE_COLUMNS), on="slot", maintain_order="left")
        .join(blocks.lazy(), on=["slot", "unit", "block"], how="left", maintain_order="left")
        .with_columns(
            delivery_date="date",
            offered_mwh=thousandths("left_kwh"),
            price_eur_mwh=euros("price_cents"),
            assigned_mwh=thousandths("assigned_kwh"),
        )
    )


def _units(members: pl.DataFrame) -> list[Unit]:
    """Those that offered, and those that had to and whose room is known."""
    fields = ["unit", "energy_kwh", "price_cents", "room_kwh", "limit", "used_kwh", "priority"]
    known = members.filter(pl.col("energy_kwh").is_not_null() | pl.col("lacks").is_null())
    return [
        Unit(name, list(zip(energies, prices, strict=True)) if energies else (), *rest)
        for name, energies, prices, *rest in known.select(fields).iter_rows()
    ]


def _ignores_priority(draft: DraftRun, need: Row, awards: Sequence[Award] = ()) -> bool:
    """Whether the outcome is the same whichever units are renewable."""
    bearing = {"pro_rata", *(["failed_to_offer"] if need["direction"] == "up" else [])}
    takes_renewables = holds("is_renewable_in_rebalancing", need["date"], draft.forced_edition)
    return takes_renewables and bearing.isdisjoint(award.reason for award in awards)


def _doubt(
    awards: Sequence[Award],
    members: pl.DataFrame,
    actual: pl.DataFrame,
    offering: set[str],
    knows_order: bool,
) -> str | None:
    """Why the period's replay cannot be held against the operator. `offering` have offers in the month."""
    replayed: Counter[str] = Counter()
    for award in awards:
        replayed[award.unit] += award.assigned_kwh
    moved = dict(actual.select("unit", "actual_kwh").iter_rows())
    if agree(replayed, moved, _ROUNDING_KWH):
        return None
    # A unit has shown that it failed to offer only by its code, or by the offers that it did send.
    shown = offering | set(actual.filter(~pl.col("on_offer"))["unit"])
    if any(award.block is None and award.unit not in shown for award in awards):
        return "offers_missing"
    unbounded = members.filter(
        pl.col("lacks").is_not_null(), pl.col("energy_kwh").is_null() | pl.col("is_bound")
    )
    if not unbounded.is_empty():
        return "programme_unknown"
    if not knows_order:
        return "priority_unknown"
    return incompleteness(replayed, moved, shown & set(members["unit"]), _ROUNDING_KWH * len(moved))


def _against_price(
    draft: DraftRun, need: Row, members: pl.DataFrame, knows_priorities: bool, findings: ReplayFindings
) -> Iterator[tuple[Any, ...]]:
    """One party's blocks: all that was open of each, set against the published price."""
    units = {unit.name: unit for unit in _units(members)}
    unbounded = set(members.filter(pl.col("lacks").is_not_null(), "is_bound")["unit"])
    sign = 1 if need["direction"] == "up" else -1
    offered_kwh = sum(kwh for unit in units.values() for kwh, _ in unit.blocks)
    # One kWh more than all, so that no block is cut for the need's sake.
    for unit, block, open_kwh, reason, left_kwh in rebalance(offered_kwh + 1, sign > 0, list(units.values())):
        assert block is not None
        excess_cents = sign * (units[unit].blocks[block - 1][1] - need["marginal_cents"])
        doubts = {
            "at_marginal": excess_cents == 0,
            "programme_unknown": unit in unbounded,
            "priority_unknown": not (knows_priorities or _ignores_priority(draft, need)),
        }
        if excess_cents > 0:
            yield unit, block, 0, "above_marginal", left_kwh, "beyond"
        elif doubt := next((name for name, applies in doubts.items() if applies and open_kwh), None):
            findings.not_checked(doubt, {**need, "unit": unit})
            yield unit, block, None, doubt, left_kwh, "unknown"
        else:
            yield unit, block, open_kwh, reason, left_kwh, "due"


def _slots(needs: pl.DataFrame, offers: pl.LazyFrame) -> pl.DataFrame:
    """The needs, numbered. An hourly one that meets quarter-hourly offers is split into its quarters."""
    hours = offers.filter(pl.col("minutes") == 15).select("direction", start_utc=frames.HOUR_START).unique()
    marked = needs.lazy().join(
        hours.with_columns(minutes=pl.lit(60, pl.Int32), split=True),
        on=["direction", "start_utc", "minutes"],
        how="left",
    )
    step = (pl.col("start_utc") - pl.col("period_start")).dt.total_minutes().cast(pl.Int32) // 15
    # Rounded down for a tiny need, whose fourth quarter would otherwise come out negative.
    share = pl.min_horizontal(frames.quarter_share(pl.col("need_kwh")), pl.col("need_kwh") // 3)
    quarters = quarters_of(marked.filter("split")).with_columns(
        period=pl.col("period") * 4 - 3 + step,
        minutes=pl.lit(15, pl.Int32),
        need_kwh=pl.when(step < 3).then(share).otherwise(pl.col("need_kwh") - 3 * share),
    )
    whole_periods = marked.filter(pl.col("split").is_null())
    together = pl.concat(part.select(needs.columns) for part in (whole_periods, quarters))
    return together.sort("start_utc", "minutes", "direction", "need_kwh").with_row_index("slot").collect()
