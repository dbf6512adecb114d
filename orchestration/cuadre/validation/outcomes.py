"""What each rule came to in a run."""

from dataclasses import dataclass

import polars as pl

from cuadre.findings import Finding
from cuadre.validation.suites import OfferRule

# How to name to the user each column that a rule may need.
_NEEDS = {
    "submitted_by": "the column submitted_by",
    "submitted_at": "the column submitted_at",
    "participant": "the unit's row in units",
    "kind": "the unit's row in units",
    "tertiary_enabled": "the unit's tertiary_enabled",
    "reserve_enabled": "the unit's reserve_enabled",
    "testing": "the unit's testing",
    "negative_prices_allowed": "the day's day-ahead prices",
    "links_given": "both the column technical_link and the table conditional_links",
    "technical_links_given": "the column technical_link",
    "minimums_given": "the column min_mw",
    "conditions_given": "the column condition",
    "programme_state": "the day's PDVP, or a running unit's min_mw and multi_shaft",
}


@dataclass(frozen=True)
class CheckOutcome:
    """Counts the month's offers under one rule. `note` says why some or all were not checked."""

    check_id: str
    description: str
    reference: str
    checked_offers: int = 0
    rejected_offers: int = 0
    unchecked_offers: int = 0
    note: str | None = None

    @property
    def passed(self) -> bool:
        return self.rejected_offers == 0

    def as_finding(self) -> Finding:
        total = self.checked_offers + self.unchecked_offers
        message = (
            f"{self.check_id} was not checked on {self.unchecked_offers:,} of {total:,} offers: {self.note}."
        )
        return Finding("info", "offer_rule_not_checked", message, reference=self.reference)


def outcome_of(rule: OfferRule, offers: pl.DataFrame, rejected_offers: int, has_limit: bool) -> CheckOutcome:
    """`offers` has a row for each offer, with the columns that the rule needs."""
    if offers.is_empty():
        return CheckOutcome(rule.check_id, rule.description, rule.reference, note="there are no offers")
    lacking = [need for need in rule.needs if offers[need].has_nulls()]
    checked = offers.select("offer", *lacking).drop_nulls().height
    note = f"the inputs lack {' or '.join(_NEEDS[need] for need in lacking)}" if lacking else None
    if not has_limit:
        checked, note = 0, f"cuadre.toml does not set {' or '.join(rule.setting_names)}"
    counts = checked, rejected_offers, offers.height - checked
    return CheckOutcome(rule.check_id, rule.description, rule.reference, *counts, note)
