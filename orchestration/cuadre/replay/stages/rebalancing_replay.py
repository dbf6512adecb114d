"""Replays phase 2 of technical constraints on the inputs of a run, and stores the result."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import holds
from cuadre.replay.algorithms.rebalancing import Unit, rebalance
from cuadre.replay.stages import frames, rebalancing_inputs
from cuadre.replay.stages.constraint_offers import blocks_of, day_ahead_blocks
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import as_integer, euros, thousandths
from cuadre.replay.stages.programmes import quarters_of
from cuadre.replay.stages.schemas import REBALANCING

_AWARDS = pl.Schema(
    {
        "slot": pl.UInt32,
        "unit": pl.String,
        "block": pl.Int32,
        "assigned_kwh": pl.Int64,
        "reason": pl.String,
        "left_kwh": pl.Int64,
    }
)


def run(draft: DraftRun) -> None:
    findings = ReplayFindings(draft, "rebalancing", "P.O. 3.2 §6.2 (§3.4.2 in 2013)")
    frames.write_batches(draft, "rebalancing_replay", REBALANCING, _replay(draft, findings))
    findings.write()


def _replay(draft: DraftRun, findings: ReplayFindings) -> Iterator[pl.LazyFrame]:
    needs = draft.scan_input("rebalancing_needs").with_columns(need_kwh=as_integer("need_mwh")).collect()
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
    rows: list[tuple[Any, ...]] = []
    for need in slots.iter_rows(named=True):
        slot = need["slot"]
        if (slot,) not in participating_units:
            findings.not_replayed(need)
            continue
        fields = ["unit", "energy_kwh", "price_cents", "room_kwh", "limit", "used_kwh", "priority"]
        units = [
            Unit(name, list(zip(energies, prices, strict=True)) if energies else (), *rest)
            for name, energies, prices, *rest in participating_units[(slot,)].select(fields).iter_rows()
        ]
        use_priority = holds("has_rebalancing_priority", need["date"], draft.forced_edition)
        awards = rebalance(need["need_kwh"], need["direction"] == "up", units, use_priority)
        findings.replayed(need, need["need_kwh"] - sum(award.assigned_kwh for award in awards), "MWh")
        rows += [(slot, *award) for award in awards]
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
