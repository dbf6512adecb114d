"""Replays tertiary activations, and stores the result. The day before the month only gives links."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import polars as pl

from cuadre.core.ahead import made_ahead
from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import Rulebook, holds
from cuadre.replay.algorithms.tertiary import activate, record, tolerance_kw
from cuadre.replay.algorithms.tertiary_ladder import Block, Conditions, History, Need, Quarter
from cuadre.replay.stages import frames, tertiary_inputs
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import as_integer, euros, thousandths
from cuadre.replay.stages.schemas import TERTIARY
from cuadre.replay.stages.tertiary_inputs import LADDER, QUARTER_NUMBER

_BLOCKS_READ_AT_ONCE = 48
_AWARDS = pl.Schema(
    {
        "activation": pl.UInt32,
        "position": pl.UInt32,
        "assigned_kw": pl.Int64,
        "reason": pl.String,
        "link": pl.String,
    }
)


def run(draft: DraftRun) -> None:
    findings = ReplayFindings(draft, "tertiary", "P.O. 7.3 Annexes I.2 and II")
    needs = (
        draft.scan_input("tertiary_needs")
        .with_columns(quarter=QUARTER_NUMBER, need_kw=as_integer("need_mw"))
        .sort("quarter", pl.col("kind") == "direct", "start_minute", "direction")
        .collect()
    )
    frames.write_batches(draft, "tertiary_replay", TERTIARY, _replay(draft, needs, findings))
    days = [day for day in needs["date"].unique() if day >= draft.month.first_day]
    # A forced edition does not change where the real needs were cleared.
    if any(holds("is_tertiary_cleared_in_europe", day) for day in days):
        message = (
            "This replay of the Spanish ladder is indicative only: from December 2024, MARI, the European "
            "platform, sets scheduled needs against other countries' offers too."
        )
        findings.add("info", "replay_indicative", message)
    untimed = needs.filter(pl.col("kind") == "direct", pl.col("start_minute").is_null())
    for need in untimed.iter_rows(named=True):
        message = (
            "This direct need has no start_minute: it goes first, and its first quarter is not compared."
        )
        findings.add("warning", "replay_not_compared", message, need)
    findings.write()


def _replay(draft: DraftRun, needs: pl.DataFrame, findings: ReplayFindings) -> Iterator[pl.LazyFrame]:
    if needs.is_empty():
        return
    days = needs["date"].unique().to_list()
    offered = frames.valid_offers(draft, "tertiary_offers").group_by("date").len()
    blocks_by_day = dict(offered.collect(engine="streaming").iter_rows())
    rulebook = Rulebook.of(draft)
    past: History = defaultdict(Quarter)

    def with_ladders(batch: list[date]) -> tuple[list[date], pl.DataFrame, pl.DataFrame]:
        batch_needs = needs.filter(pl.col("date").is_in(batch))
        return batch, batch_needs, tertiary_inputs.ladders(draft, batch_needs, findings)

    batches = frames.batches((day, blocks_by_day.get(day, 0)) for day in days)
    for batch, batch_needs, ladders in made_ahead(map(with_ladders, batches)):
        conditions = tertiary_inputs.conditions(draft, batch, days, findings)
        spans = ladders.group_by(LADDER).agg(first=pl.col("position").min(), blocks=pl.len())
        activations = batch_needs.join(spans, on=LADDER, how="left", maintain_order="left")
        activations = activations.with_row_index("activation")
        awards = _activate_all(activations, ladders, conditions, past, rulebook, findings)
        yield _every_block(activations.filter(pl.col("date") >= draft.month.first_day), ladders, awards)


def _activate_all(
    activations: pl.DataFrame,
    ladders: pl.DataFrame,
    conditions: Mapping[int, Conditions],
    past: History,
    rulebook: Rulebook,
    findings: ReplayFindings,
) -> pl.DataFrame:
    blocks = ladders.select(Block._fields).rechunk()
    tolerances = {
        day: [rulebook.coefficient(f"tertiary_tolerance_{name}", day) for name in ("share", "max_mw")]
        for day in activations["date"].unique()
    }
    rows: list[tuple[Any, ...]] = []
    for row in activations.iter_rows(named=True):
        if row["blocks"] is None:
            findings.not_replayed(row)
            continue
        tolerance = tolerance_kw(row["need_kw"], *tolerances[row["date"]])
        need = Need(
            row["quarter"], row["kind"] == "direct", row["direction"] == "up", row["need_kw"], tolerance
        )
        ladder = blocks.slice(row["first"], row["blocks"]).iter_rows(buffer_size=_BLOCKS_READ_AT_ONCE)
        awards = activate(need, map(Block._make, ladder), conditions.get(need.quarter, {}), past)
        record(need, awards, past)
        number = row["activation"]
        rows += [(number, block.position, kw, reason, link) for block, kw, reason, link in awards]
        short_kw = need.need_kw - sum(award.assigned_kw for award in awards)
        findings.replayed(row, short_kw if short_kw > tolerance else 0)
        # No link reaches further back than two quarter-hours.
        for quarter in [quarter for quarter in past if quarter < need.quarter - 2]:
            del past[quarter]
    return pl.DataFrame(rows, schema=_AWARDS, orient="row")


def _every_block(activations: pl.DataFrame, ladders: pl.DataFrame, awards: pl.DataFrame) -> pl.LazyFrame:
    """A row per activation and block of its ladder. Blocks that it never reached get their reason here."""
    up = pl.col("direction") == "up"
    merit = pl.when(up).then("price_cents").otherwise(-pl.col("price_cents"))
    assigned = awards.filter(pl.col("assigned_kw") > 0)
    cuts = assigned.group_by("activation").agg(pl.col("position").max())
    cuts = cuts.select("activation", cut_cents=ladders.select(merit=merit)["merit"].gather(cuts["position"]))
    # §10.1.2: a direct activation is paid the best price of all those that start in its quarter-hour.
    own_best = pl.col("cut_cents").max().over(*LADDER, "kind")
    best = (
        pl.when(pl.col("kind") == "direct").then(pl.col("cut_cents").max().over(LADDER)).otherwise(own_best)
    )
    priced = (
        activations.drop_nulls("blocks")
        .join(cuts, on="activation", how="left", maintain_order="left")
        .with_columns(
            marginal_cents=pl.when(own_best.is_not_null()).then(pl.when(up).then(best).otherwise(-best))
        )
        .select(
            *("activation", "kind", "direction", "period", "start_utc", "start_minute", "cut_cents", "first"),
            delivery_date="date",
            marginal_price=euros("marginal_cents"),
            position=pl.int_ranges("first", pl.col("first") + pl.col("blocks"), dtype=pl.UInt32),
        )
        .explode("position")
        .drop_nulls("position")
    )
    blocks = ladders.select(
        "unit", "offer_id", "price_cents", "max_kw", "allows_direct", *frames.SOURCE_COLUMNS
    )
    used_up = assigned.group_by("position").agg(
        taken_kw=pl.col("assigned_kw").sum(), by=pl.col("activation").max()
    )
    unreached = (
        pl.when((pl.col("kind") == "direct") & ~pl.col("allows_direct"))
        .then(pl.lit("scheduled_only"))
        .when((pl.col("taken_kw") == pl.col("max_kw")) & (pl.col("by") < pl.col("activation")))
        .then(pl.lit("already_assigned"))
        .when(merit == pl.col("cut_cents"))
        .then(pl.lit("lost_tie"))
        .when(merit > pl.col("cut_cents"))
        .then(pl.lit("above_marginal"))
        .otherwise(pl.lit("not_needed"))
    )
    return (
        priced.hstack(blocks[priced["position"]])
        .lazy()
        .join(awards.lazy(), on=["activation", "position"], how="left", maintain_order="left")
        .join(used_up.lazy(), on="position", how="left", maintain_order="left")
        .with_columns(
            ladder_position=pl.col("position") - pl.col("first") + 1,
            offered_mw=thousandths("max_kw"),
            price_eur_mwh=euros("price_cents"),
            assigned_mw=thousandths("assigned_kw").fill_null(0),
            reason=pl.coalesce("reason", unreached),
        )
    )
