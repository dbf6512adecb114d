"""Counts the offers that each rule checked, rejected and could not check."""

from dataclasses import dataclass, field

import polars as pl

from cuadre.findings import Finding
from cuadre.messages import Message, joined
from cuadre.offers.suites import OfferRule

# How to name to the user each column that a rule may need.
_NEEDS = {
    "submitted_by": Message("the column submitted_by"),
    "submitted_at": Message("the column submitted_at"),
    "participant": Message("the unit's row in units"),
    "sender_role": Message("a row in units for each owner, with its representative"),
    "kind": Message("the unit's row in units"),
    "tertiary_enabled": Message("the unit's tertiary_enabled"),
    "reserve_enabled": Message("the unit's reserve_enabled"),
    "testing": Message("the unit's testing"),
    "auctions_given": Message("the day's whole prices of the day-ahead market and of every intraday auction"),
    "links_given": Message("both the column technical_link and the table conditional_links"),
    "technical_links_given": Message("the column technical_link"),
    "minimums_given": Message("the column min_mw"),
    "conditions_given": Message("the column condition"),
    "programme_state": Message("the day's PDVP, or a running unit's min_mw and multi_shaft"),
}
# The needs that no input can meet.
_TEXTS = {
    "has_price_text": Message("the P.O. 3.2 of their day has no such rule"),
    "has_tertiary_text": Message("their day precedes the P.O. 7.3 that Cuadre holds"),
}
_OR = Message(" or ")


@dataclass(frozen=True)
class CheckOutcome:
    """Counts the month's offers under one rule. `note` says why some or all were not checked."""

    check_id: str
    description: str
    reference: str
    checked_offers: int = 0
    rejected_offers: int = 0
    unchecked_offers: int = 0
    note: Message | None = None

    @property
    def passed(self) -> bool:
        return self.rejected_offers == 0

    def as_finding(self) -> Finding:
        total = self.checked_offers + self.unchecked_offers
        message = Message(
            "{check_id} was not checked on {count:,} of {total:,} offers: {reason}.",
            check_id=self.check_id,
            count=self.unchecked_offers,
            total=total,
            reason=self.note,
        )
        return Finding("info", "offer_rule_not_checked", message, reference=self.reference)


@dataclass
class Tally:
    """One rule's counts, over the batches of a table."""

    rule: OfferRule
    checked: int = 0
    rejected: int = 0
    total: int = 0
    lacking: set[str] = field(default_factory=set)
    has_limit: bool = True

    def add(self, offers: pl.DataFrame, breaches: pl.DataFrame, has_limit: bool) -> None:
        """`offers` has a row for each offer, with the columns that the rule needs."""
        self.has_limit = has_limit
        self.total += offers.height
        self.rejected += (breaches["check_id"] == self.rule.check_id).arg_true().len()
        checked = offers.select("offer", *self.rule.needs)
        # An offer is put down to the first need that it fails, since the later ones may rest on that.
        for need in self.rule.needs:
            if checked[need].has_nulls():
                self.lacking.add(need)
                checked = checked.drop_nulls(need)
        if has_limit:
            self.checked += checked.height

    def outcome(self) -> CheckOutcome:
        rule, note = self.rule, None
        if self.total == 0:
            note = Message("there are no offers")
        elif not self.has_limit:
            names = (f"offers.{name}" for name in rule.parameters.values())
            note = Message("cuadre.toml does not set {settings}", settings=joined(_OR, names))
        elif self.lacking:
            reasons = (
                _TEXTS.get(need) or Message("the inputs lack {input}", input=_NEEDS[need])
                for need in sorted(self.lacking)
            )
            note = joined(Message(", or "), reasons)
        counts = self.checked, self.rejected, self.total - self.checked
        return CheckOutcome(rule.check_id, rule.description, rule.reference, *counts, note)
