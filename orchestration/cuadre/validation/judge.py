"""Judges one table of offers, and stores each block with its offer's status."""

from collections.abc import Callable

import polars as pl

from cuadre.findings import as_findings, findings_frame
from cuadre.validation.breaches import find_breaches, rules_in_force
from cuadre.validation.facts import OFFER_KINDS, OfferKind
from cuadre.validation.facts.common import SUBMISSION
from cuadre.validation.mandatory import mandatory_offer_findings
from cuadre.validation.messages import filled
from cuadre.validation.outcomes import CheckOutcome, outcome_of
from cuadre.validation.rejected_use import activation_findings, assignment_findings
from cuadre.validation.suites import offer_rules
from cuadre.workspace import Workspace

_FOLLOW_UPS: dict[str, Callable[[Workspace], pl.LazyFrame]] = {
    "constraint_offers": mandatory_offer_findings,
    "tertiary_offers": activation_findings,
    "reserve_offers": assignment_findings,
}
_FINDING_ORDER = ("check_id", "unit", "delivery_date", "period", "message", "source_file", "source_row")


def judge_offers(workspace: Workspace, table: str) -> list[CheckOutcome]:
    """Writes the result `judged_<table>` and the findings of stage `<table>`; returns an outcome a rule."""
    stored = workspace.scan_input(table)
    if stored.select(pl.len()).collect().item() == 0:
        nothing = pl.lit(None, pl.String)
        workspace.write_result(f"judged_{table}", stored.with_columns(status=nothing, broken_rules=nothing))
        workspace.write_findings(table, findings_frame([]))
        return [outcome_of(rule, pl.DataFrame(), 0, has_limit=True) for rule in offer_rules(table)]

    verdicts, outcomes, findings = _judge(workspace, OFFER_KINDS[table])
    workspace.write_result(f"judged_{table}", pl.concat([stored, verdicts.lazy()], how="horizontal"))
    findings.append(findings_frame(o.as_finding() for o in outcomes if o.unchecked_offers).lazy())
    findings.append(_FOLLOW_UPS[table](workspace))
    workspace.write_findings(table, pl.concat(map(as_findings, findings)).sort(_FINDING_ORDER))
    return outcomes


def _judge(
    workspace: Workspace, kind: OfferKind
) -> tuple[pl.DataFrame, list[CheckOutcome], list[pl.LazyFrame]]:
    blocks = kind.blocks(workspace)
    rules = rules_in_force(workspace, kind.table, blocks["date"].unique().to_list())
    breaches = find_breaches(kind, blocks, rules)
    offers = _with_status(kind, blocks.filter(pl.col("row") == pl.col("offer")), breaches)
    verdicts = (
        blocks.select("row", "offer")
        .sort("row")
        .join(offers.select("offer", "status", "broken_rules"), on="offer", how="left", maintain_order="left")
        .drop("row", "offer")
    )

    # Offers of the day before are judged for the activations that reach into the month, but not reported.
    in_month = pl.col("date") >= workspace.month.first_day
    offers, breaches = offers.filter(in_month), breaches.filter(in_month)
    rejected = dict(breaches["check_id"].value_counts().iter_rows())
    limited = {span.rule.check_id for span in rules}
    outcomes = [
        outcome_of(rule, offers, rejected.get(rule.check_id, 0), has_limit=rule.check_id in limited)
        for rule in offer_rules(kind.table)
    ]
    findings = [
        frame.lazy().with_columns(severity=pl.lit("warning"), delivery_date="date")
        for frame in (breaches, _ties(kind, offers))
    ]
    return verdicts, outcomes, findings


def _with_status(kind: OfferKind, offers: pl.DataFrame, breaches: pl.DataFrame) -> pl.DataFrame:
    """The latest valid submission of a slot stands. An undated one is the earliest; ties go by sender."""
    broken = breaches.group_by("offer").agg(broken_rules=pl.col("check_id").str.join(","))
    offers = offers.join(broken, on="offer", how="left")
    standing = (
        offers.lazy()
        .filter(pl.col("broken_rules").is_null())
        .select("offer", *kind.slot, *SUBMISSION)
        .sort("submitted_at", "submitted_by")
        .group_by(kind.slot)
        .agg(pl.col("offer").last(), rival_sent_at=pl.col("submitted_at").shift().last(), rivals=pl.len() - 1)
        .select("offer", "rival_sent_at", "rivals")
        .collect()
    )
    return offers.join(standing, on="offer", how="left").with_columns(
        status=pl.when(pl.col("broken_rules").is_not_null())
        .then(pl.lit("rejected"))
        .when(pl.col("rivals").is_not_null())
        .then(pl.lit("valid"))
        .otherwise(pl.lit("superseded"))
    )


def _ties(kind: OfferKind, offers: pl.DataFrame) -> pl.DataFrame:
    """The offers that stand although the times do not show them to be the latest."""
    later = (pl.col("submitted_at") > pl.col("rival_sent_at")).fill_null(False)
    message = f"{kind.title} stands, but submitted_at does not show it to be later than another."
    return offers.filter(pl.col("rivals") > 0, ~later).with_columns(
        check_id=pl.lit("offer_order_unknown"), message=filled(message, offers.schema, {})
    )
