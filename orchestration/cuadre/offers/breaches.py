"""Puts each rule to Great Expectations, and traces the values that it flags back to their offers.

A month has millions of blocks but few distinct values of any one fact, so those values are what is judged.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import date

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.rulebook import Rulebook
from cuadre.offers.facts.common import OfferKind
from cuadre.offers.messages import filled
from cuadre.offers.suites import Bounds, OfferRule, offer_rules

_PLACE = ("offer", "unit", "date", "period", "source_file", "source_row")
_BREACH_SCHEMA = pl.Schema(
    {
        "offer": pl.UInt32(),
        "unit": pl.String(),
        "date": pl.Date(),
        "period": pl.Int32(),
        "source_file": pl.String(),
        "source_row": pl.Int64(),
        "check_id": pl.String(),
        "reference": pl.String(),
        "message": pl.String(),
    }
)


@dataclass(frozen=True)
class RuleInForce:
    """A rule on the days that share its bounds: a dated coefficient may change within a month."""

    rule: OfferRule
    bounds: Bounds
    days: list[date]

    @property
    def key(self) -> Hashable:
        return self.rule.check_id, *self.bounds.values()

    @property
    def applies(self) -> pl.Expr:
        known = (pl.col(need).is_not_null() for need in self.rule.needs)
        return pl.all_horizontal(pl.col("date").is_between(self.days[0], self.days[-1]), *known)


def rules_in_force(draft: DraftRun, table: str, days: list[date]) -> list[RuleInForce]:
    """Leaves out a rule whose limits are all settings that are unset."""
    rulebook = Rulebook.of(draft)
    spans: list[RuleInForce] = []
    for rule in offer_rules(table):
        for day in sorted(days):
            bounds = rule.bounds_on(day, rulebook, draft.settings.offers)
            if spans and spans[-1].rule is rule and spans[-1].bounds == bounds:
                spans[-1].days.append(day)
            elif not bounds or any(bound is not None for bound in bounds.values()):
                spans.append(RuleInForce(rule, bounds, [day]))
    return spans


class BreachFinder:
    """Remembers the verdict on each value, so that a later batch of days asks only about new ones."""

    def __init__(self, kind: OfferKind) -> None:
        self.kind = kind
        self._asked: dict[Hashable, pl.Series] = {}
        self._flagged: dict[Hashable, pl.Series] = {}

    def find(self, blocks: pl.DataFrame, rules: list[RuleInForce]) -> pl.DataFrame:
        """A row for each offer and rule that it broke, placed at the first block at fault."""
        self._ask(blocks, rules)
        broken = (span for span in rules if not self._flagged[span.key].is_empty())
        breaches = (_breaches(self.kind, blocks, span, self._flagged[span.key]) for span in broken)
        return pl.concat([pl.DataFrame(schema=_BREACH_SCHEMA), *breaches])

    def _ask(self, blocks: pl.DataFrame, rules: list[RuleInForce]) -> None:
        # Importing Great Expectations takes seconds, which a run without offers does not pay.
        from cuadre.offers.expectations import Question, unexpected_values

        keys, questions = [], []
        for span in rules:
            values = _distinct_values(blocks, span)
            self._flagged.setdefault(span.key, values.clear())
            asked = self._asked.setdefault(span.key, values.clear())
            if len(new := values.filter(~values.is_in(asked.implode()))):
                asked.append(new)
                keys.append(span.key)
                questions.append(Question(span.rule, span.bounds, new))
        for key, flagged in zip(keys, unexpected_values(self.kind.table, questions), strict=True):
            self._flagged[key].append(flagged)


def _distinct_values(blocks: pl.DataFrame, span: RuleInForce) -> pl.Series:
    values = blocks.lazy().filter(span.applies).select(pl.col(span.rule.column).drop_nulls().unique())
    return values.collect().to_series()


def _breaches(kind: OfferKind, blocks: pl.DataFrame, span: RuleInForce, flagged: pl.Series) -> pl.DataFrame:
    rule = span.rule
    return (
        blocks.lazy()
        .filter(span.applies, pl.col(rule.column).is_in(flagged.implode()))
        .filter(pl.col("offer").is_first_distinct())
        .select(
            *_PLACE,
            check_id=pl.lit(rule.check_id),
            reference=pl.lit(rule.reference),
            message=filled(f"{kind.title} is rejected: {rule.message}.", blocks.schema, span.bounds),
        )
        .collect()
    )
