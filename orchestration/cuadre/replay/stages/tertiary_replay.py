"""Replays tertiary activations, and stores the result. The day before the month only gives links."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from operator import itemgetter

import polars as pl

from cuadre.core.ahead import made_ahead
from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import Rulebook, holds
from cuadre.messages import Message
from cuadre.replay.algorithms.tertiary_ladder import Block
from cuadre.replay.stages import frames, tertiary_actuals, tertiary_inputs
from cuadre.replay.stages.findings import ReplayFindings
from cuadre.replay.stages.frames import as_integer, euros, thousandths
from cuadre.replay.stages.schemas import TERTIARY
from cuadre.replay.stages.tertiary_inputs import LADDER, QUARTER_NUMBER
from cuadre.replay.stages.tertiary_quarters import Outcome, Quarters

_OUTCOMES = pl.Schema(
    {"activation": pl.UInt32, "is_exact": pl.Boolean, "reached_cents": pl.Int64, "start_minute": pl.Int32}
)
_AWARDS = pl.Schema(
    {
        "activation": pl.UInt32,
        "position": pl.UInt32,
        "assigned_kw": pl.Int64,
        "reason": pl.String,
        "link": pl.String,
        "doubt": pl.String,
    }
)


def run(draft: DraftRun) -> None:
    findings = ReplayFindings(draft, "tertiary", "P.O. 7.3 Annexes I.2 and II")
    prices = tertiary_actuals.published_prices(draft).drop("date", "period")
    needs = (
        (_system_needs if draft.settings.scope == "system" else _party_needs)(draft, findings)
        .join(prices, on=["kind", *LADDER], how="left")
        .with_columns(quarter=QUARTER_NUMBER)
        .sort("quarter", pl.col("kind") == "direct", "start_minute", "direction")
        .collect()
    )
    frames.write_batches(draft, "tertiary_replay", TERTIARY, _replay(draft, needs, findings))
    days = [day for day in needs["date"].unique() if day >= draft.month.first_day]
    # A forced edition does not change where the real needs were cleared.
    if any(holds("is_tertiary_cleared_in_europe", day) for day in days):
        message = Message(
            "This replay of the Spanish ladder is indicative only: from December 2024, MARI, the European "
            "platform, sets scheduled needs against other countries' offers too."
        )
        findings.note("info", "replay_indicative", message)
    findings.write()


def _system_needs(draft: DraftRun, findings: ReplayFindings) -> pl.LazyFrame:
    needs = draft.scan_input("tertiary_needs").with_columns(need_kw=as_integer("need_mw"))
    untimed = needs.filter(pl.col("kind") == "direct", pl.col("start_minute").is_null())
    for need in untimed.collect().iter_rows(named=True):
        message = Message(
            "This direct need has no start_minute: it goes first, and its first quarter is not compared."
        )
        findings.note("warning", "replay_not_compared", message, need)
    return needs


def _party_needs(draft: DraftRun, findings: ReplayFindings) -> pl.LazyFrame:
    offered = (
        frames.offers_in_scope(draft, "tertiary_offers").select(*LADDER, "date").unique().collect().lazy()
    )
    unpriced = (
        offered.select("date").unique().join(draft.scan_input("tertiary_prices"), on="date", how="anti")
    )
    for day in unpriced.sort("date").collect().iter_rows(named=True):
        findings.not_checked("no_tertiary_price", day)
    return tertiary_actuals.shown_activations(draft).join(offered, on=LADDER, how="semi")


def _replay(draft: DraftRun, needs: pl.DataFrame, findings: ReplayFindings) -> Iterator[pl.LazyFrame]:
    if needs.is_empty():
        return
    is_system, days = draft.settings.scope == "system", needs["date"].unique().to_list()
    offered = frames.valid_offers(draft, "tertiary_offers").group_by("date").len()
    blocks_by_day = dict(offered.collect(engine="streaming").iter_rows())
    known_days = frames.days_of(draft.scan_input("tertiary_activations"))
    quarters = Quarters(Rulebook.of(draft), findings, known_days, set(days) if is_system else set())
    replay_quarter = quarters.against_needs if is_system else quarters.against_prices

    def with_ladders(batch: list[date]) -> tuple[list[date], pl.DataFrame, pl.DataFrame]:
        batch_needs = needs.filter(pl.col("date").is_in(batch))
        return batch, batch_needs, tertiary_inputs.ladders(draft, batch_needs, findings)

    batches = frames.batches((day, blocks_by_day.get(day, 0)) for day in days)
    for batch, batch_needs, ladders in made_ahead(map(with_ladders, batches)):
        conditions = tertiary_inputs.conditions(draft, batch, findings)
        quarters.blocks = ladders.select(Block._fields).rechunk()
        quarters.actual = tertiary_actuals.activated(draft, batch)
        spans = ladders.group_by(LADDER).agg(first=pl.col("position").min(), blocks=pl.len())
        activations = batch_needs.join(spans, on=LADDER, how="left", maintain_order="left")
        for need in activations.filter(pl.col("blocks").is_null()).iter_rows(named=True):
            findings.not_replayed(need)
        activations = activations.drop_nulls("blocks").with_row_index("activation")
        outcomes: list[Outcome] = []
        for quarter, rows in groupby(activations.iter_rows(named=True), itemgetter("quarter")):
            outcomes += replay_quarter(list(rows), conditions.get(quarter, {}))
        in_month = activations.filter(pl.col("date") >= draft.month.first_day)
        yield _every_block(in_month, ladders, outcomes, is_system)


def _merit(cents: str) -> pl.Expr:
    """A price as a cost to the operator: the lower goes first, in either direction. It is its own inverse."""
    return pl.when(pl.col("direction") == "up").then(cents).otherwise(-pl.col(cents))


def _with_marginals(activations: pl.DataFrame, ladders: pl.DataFrame, assigned: pl.DataFrame) -> pl.DataFrame:
    cuts = assigned.group_by("activation").agg(pl.col("position").max())
    merits = ladders.select(merit=_merit("price_cents"))["merit"]
    cuts = cuts.select("activation", cut_cents=merits.gather(cuts["position"]))
    # §10.1.2: a direct activation is paid the best price of all those that start in its quarter-hour.
    own_best = pl.col("cut_cents").max().over(*LADDER, "kind")
    best = (
        pl.when(pl.col("kind") == "direct").then(pl.col("cut_cents").max().over(LADDER)).otherwise(own_best)
    )
    return (
        activations.join(cuts, on="activation", how="left", maintain_order="left")
        .with_columns(best_cents=pl.when(own_best.is_not_null()).then(best))
        .with_columns(marginal_cents=_merit("best_cents"))
    )


def _every_block(
    activations: pl.DataFrame, ladders: pl.DataFrame, outcomes: Sequence[Outcome], is_system: bool
) -> pl.LazyFrame:
    """A row per activation and block of its ladder. Blocks that it never reached get their reason here."""
    awards = pl.DataFrame(
        [(one.activation, block.position, *terms) for one in outcomes for block, *terms in one.awards],
        schema=_AWARDS,
        orient="row",
    )
    results = pl.DataFrame([one[:-1] for one in outcomes], schema=_OUTCOMES, orient="row")
    activations = activations.drop("start_minute").join(results, on="activation", maintain_order="left")
    assigned = awards.filter(pl.col("assigned_kw") > 0)
    if is_system:
        activations = _with_marginals(activations, ladders, assigned)
    else:
        activations = activations.with_columns(
            cut_cents=_merit("published_cents"), marginal_cents="published_cents"
        )
    priced = (
        activations.select(
            *("activation", "kind", "direction", "period", "start_utc", "start_minute", "cut_cents", "first"),
            *("is_exact", "reached_cents", "published_cents"),
            delivery_date="date",
            marginal_price=euros("marginal_cents"),
            position=pl.int_ranges("first", pl.col("first") + pl.col("blocks"), dtype=pl.UInt32),
        )
        .explode("position")
        .drop_nulls("position")
    )
    blocks = ladders.select(
        "unit", "offer_id", "price_cents", "max_kw", "min_kw", "allows_direct", *frames.SOURCE_COLUMNS
    )
    used_up = assigned.group_by("position").agg(
        taken_kw=pl.col("assigned_kw").sum(), by=pl.col("activation").max()
    )
    merit = _merit("price_cents")
    unreached = (
        pl.when((pl.col("kind") == "direct") & ~pl.col("allows_direct"))
        .then(pl.lit("scheduled_only"))
        .when((pl.col("taken_kw") == pl.col("max_kw")) & (pl.col("by") < pl.col("activation")))
        .then(pl.lit("already_assigned"))
        .when(merit > pl.col("cut_cents"))
        .then(pl.lit("above_marginal"))
        .when(not is_system)
        .then(pl.lit("price_unknown"))
        .when(merit == pl.col("cut_cents"))
        .then(pl.lit("lost_tie"))
        .otherwise(pl.lit("not_needed"))
    )
    is_due = (pl.col("assigned_kw") > 0) & pl.col("doubt").is_null()
    if is_system:
        is_due &= (merit < _merit("reached_cents")) & (pl.col("min_kw") == 0)
    standing = (
        pl.when("is_exact")
        .then(pl.lit("exact"))
        .when(is_due)
        .then(pl.lit("due"))
        .when(merit > _merit("published_cents"))
        .then(pl.lit("beyond"))
        .otherwise(pl.lit("unknown"))
    )
    is_told = pl.lit(is_system) | (pl.col("doubt").is_null() & (pl.col("reason") != "price_unknown"))
    return (
        priced.hstack(blocks[priced["position"]])
        .lazy()
        .join(awards.lazy(), on=["activation", "position"], how="left", maintain_order="left")
        .join(used_up.lazy(), on="position", how="left", maintain_order="left")
        .with_columns(reason=pl.coalesce("reason", unreached), standing=standing)
        .with_columns(
            ladder_position=pl.col("position") - pl.col("first") + 1,
            offered_mw=thousandths("max_kw"),
            price_eur_mwh=euros("price_cents"),
            assigned_mw=pl.when(is_told).then(thousandths("assigned_kw").fill_null(0)),
        )
    )
