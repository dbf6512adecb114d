"""Judges one table of offers, and stores each block with its offer's status."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import groupby

import polars as pl

from cuadre.core.ahead import made_ahead
from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import Rulebook
from cuadre.findings import Finding, as_findings, findings_frame
from cuadre.offers.breaches import BreachFinder
from cuadre.offers.duties import constraint_duty_findings, reserve_duty_findings, tertiary_duty_findings
from cuadre.offers.facts import OFFER_KINDS
from cuadre.offers.outcomes import CheckOutcome, Tally
from cuadre.offers.rejected_use import activation_findings, assignment_findings
from cuadre.offers.status import undecided_offers, unused_defaults, with_status
from cuadre.offers.suites import offer_rules, suite_parameters

# Days are judged about this many blocks at a time, which bounds the memory. No offer spans two days.
BATCH_BLOCKS = 200_000

_DUTIES: dict[str, Callable[[DraftRun], Iterable[Finding]]] = {
    "constraint_offers": constraint_duty_findings,
    "tertiary_offers": tertiary_duty_findings,
    "reserve_offers": reserve_duty_findings,
}
# A redispatch on a rejected offer changes its price, so dbt reports it.
_USES_OF_REJECTED: dict[str, Callable[[DraftRun], pl.LazyFrame]] = {
    "tertiary_offers": activation_findings,
    "reserve_offers": assignment_findings,
}
_FINDING_ORDER = ("check_id", "unit", "delivery_date", "period", "message", "source_file", "source_row")


def judge_offers(draft: DraftRun, table: str) -> list[CheckOutcome]:
    """Writes the result `judged_<table>` and the findings of stage `<table>`; returns an outcome a rule."""
    stored = draft.scan_input(table)
    tallies = [Tally(rule) for rule in offer_rules(table)]
    batches = made_ahead((finder, finder.kind.blocks(draft, days)) for finder, days in _batches(draft, table))
    judgements = [_judge(draft, finder, blocks, tallies) for finder, blocks in batches]
    outcomes = [tally.outcome() for tally in tallies]
    if not judgements:
        nothing = pl.lit(None, pl.String)
        draft.write_result(f"judged_{table}", stored.with_columns(status=nothing, broken_rules=nothing))
        _write_findings(draft, table, findings_frame([]))
        return outcomes

    verdict_batches, finding_batches = zip(*judgements, strict=True)
    verdicts = pl.concat(verdict_batches).sort("row").lazy()
    verdicts = verdicts.select(pl.col("status").cast(pl.String), "broken_rules")
    draft.write_result(f"judged_{table}", pl.concat([stored, verdicts], how="horizontal"))
    findings = [
        *finding_batches,
        findings_frame(outcome.as_finding() for outcome in outcomes if outcome.unchecked_offers),
        findings_frame(_DUTIES[table](draft)),
    ]
    if table in _USES_OF_REJECTED:
        findings.append(as_findings(_USES_OF_REJECTED[table](draft)).collect())
    _write_findings(draft, table, pl.concat(findings).sort(_FINDING_ORDER))
    return outcomes


def _write_findings(draft: DraftRun, table: str, findings: pl.DataFrame) -> None:
    """They are a result too, from which dbt marks the lines that rest on an offer in doubt."""
    draft.write_findings(table, findings)
    draft.write_result(f"{table}_findings", findings)


def _batches(draft: DraftRun, table: str) -> Iterator[tuple[BreachFinder, list[date]]]:
    """The days of a batch share their suite parameters: a dated coefficient may change within a month."""
    days = draft.scan_input(table).group_by("date").len().sort("date").collect()
    rulebook, settings = Rulebook.of(draft), draft.settings.offers
    numbered = days.select("date", pl.col("len").cum_sum() // BATCH_BLOCKS).rows()
    for parameters, span in groupby(
        numbered, lambda row: suite_parameters(table, row[0], rulebook, settings)
    ):
        finder = BreachFinder(OFFER_KINDS[table], parameters)
        for _, batch in groupby(span, lambda row: row[1]):
            yield finder, [day for day, _ in batch]


def _judge(
    draft: DraftRun, finder: BreachFinder, blocks: pl.DataFrame, tallies: list[Tally]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The verdict on each block, and the findings."""
    kind, breaches = finder.kind, finder.find(blocks)
    offers = blocks.filter(pl.col("row") == pl.col("offer"))
    matters = ~pl.col("offer").is_in(unused_defaults(kind, offers, breaches).implode())
    breaches = breaches.filter(matters)
    offers = with_status(kind, offers.filter(matters), breaches)
    verdicts = (
        blocks.select("row", "offer")
        .join(offers.select("offer", "status", "broken_rules"), on="offer", how="left")
        .with_columns(pl.col("status").fill_null("superseded"))
    )

    # Offers of the day before are judged for the activations that reach into the month, but not reported.
    in_month = pl.col("date") >= draft.month.first_day
    offers, breaches = offers.filter(in_month), breaches.filter(in_month)
    for tally in tallies:
        tally.add(offers, breaches, has_limit=not tally.rule.lacks_limits(finder.parameters))
    findings = pl.concat([breaches, undecided_offers(kind, offers)], how="diagonal").lazy()
    findings = findings.with_columns(severity=pl.lit("warning"), delivery_date="date")
    return verdicts.drop("offer"), as_findings(findings).collect()
