"""Judges one table of offers, and stores each block with its offer's status."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

import polars as pl

from cuadre.core.ahead import made_ahead
from cuadre.core.draft import DraftRun
from cuadre.findings import as_findings, findings_frame
from cuadre.offers.breaches import BreachFinder, rules_in_force
from cuadre.offers.facts import OFFER_KINDS
from cuadre.offers.mandatory import mandatory_offer_findings
from cuadre.offers.outcomes import CheckOutcome, Tally
from cuadre.offers.rejected_use import activation_findings, assignment_findings
from cuadre.offers.standing import undecided_offers, with_status
from cuadre.offers.suites import offer_rules

# Days are judged about this many blocks at a time, which bounds the memory. No offer spans two days.
BATCH_BLOCKS = 400_000

_FOLLOW_UPS: dict[str, Callable[[DraftRun], pl.LazyFrame]] = {
    "constraint_offers": mandatory_offer_findings,
    "tertiary_offers": activation_findings,
    "reserve_offers": assignment_findings,
}
_FINDING_ORDER = ("check_id", "unit", "delivery_date", "period", "message", "source_file", "source_row")


@dataclass(frozen=True)
class _Judgement:
    verdicts: pl.DataFrame
    findings: pl.DataFrame


def judge_offers(draft: DraftRun, table: str) -> list[CheckOutcome]:
    """Writes the result `judged_<table>` and the findings of stage `<table>`; returns an outcome a rule."""
    stored = draft.scan_input(table)
    tallies = [Tally(rule) for rule in offer_rules(table)]
    finder = BreachFinder(OFFER_KINDS[table])
    batches = made_ahead((days, finder.kind.blocks(draft, days)) for days in _batches_of_days(stored))
    judgements = [_judge(draft, finder, days, blocks, tallies) for days, blocks in batches]
    outcomes = [tally.outcome() for tally in tallies]
    if not judgements:
        nothing = pl.lit(None, pl.String)
        draft.write_result(f"judged_{table}", stored.with_columns(status=nothing, broken_rules=nothing))
        _write_findings(draft, table, findings_frame([]))
        return outcomes

    verdicts = pl.concat(judgement.verdicts for judgement in judgements).sort("row").lazy()
    verdicts = verdicts.select(pl.col("status").cast(pl.String), "broken_rules")
    draft.write_result(f"judged_{table}", pl.concat([stored, verdicts], how="horizontal"))
    findings = [
        *(judgement.findings for judgement in judgements),
        findings_frame(outcome.as_finding() for outcome in outcomes if outcome.unchecked_offers),
        as_findings(_FOLLOW_UPS[table](draft)).collect(),
    ]
    _write_findings(draft, table, pl.concat(findings).sort(_FINDING_ORDER))
    return outcomes


def _write_findings(draft: DraftRun, table: str, findings: pl.DataFrame) -> None:
    """They are a result too, from which dbt marks the lines that rest on an offer in doubt."""
    draft.write_findings(table, findings)
    draft.write_result(f"{table}_findings", findings)


def _batches_of_days(stored: pl.LazyFrame) -> Iterator[list[date]]:
    days = stored.group_by("date").len().sort("date").collect()
    for _, batch in days.group_by(batch=pl.col("len").cum_sum() // BATCH_BLOCKS, maintain_order=True):
        yield batch["date"].to_list()


def _judge(
    draft: DraftRun, finder: BreachFinder, days: list[date], blocks: pl.DataFrame, tallies: list[Tally]
) -> _Judgement:
    kind = finder.kind
    rules = rules_in_force(draft, kind.table, days)
    breaches = finder.find(blocks, rules)
    offers = with_status(kind, blocks.filter(pl.col("row") == pl.col("offer")), breaches)
    verdicts = blocks.select("row", "offer").join(
        offers.select("offer", "status", "broken_rules"), on="offer"
    )

    # Offers of the day before are judged for the activations that reach into the month, but not reported.
    in_month = pl.col("date") >= draft.month.first_day
    offers, breaches = offers.filter(in_month), breaches.filter(in_month)
    for tally in tallies:
        tally.add(offers, breaches, has_limit=any(span.rule is tally.rule for span in rules))
    findings = pl.concat([breaches, undecided_offers(kind, offers)], how="diagonal").lazy()
    findings = findings.with_columns(severity=pl.lit("warning"), delivery_date="date")
    return _Judgement(verdicts.drop("offer"), as_findings(findings).collect())
