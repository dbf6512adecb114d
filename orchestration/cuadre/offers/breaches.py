"""Finds the offers that break a rule: Great Expectations flags values, which are traced to their offers.

A month has millions of blocks but few values of any one fact, so only the first block with each is validated.
"""

import polars as pl

from cuadre.messages import Message
from cuadre.offers.facts.common import OfferKind
from cuadre.offers.messages import filled
from cuadre.offers.suites import OfferRule, Parameters, offer_rules

_PLACE = ("offer", "unit", "date", "period", "source_file", "source_row")


class BreachFinder:
    """For the days that share `parameters`. It remembers its verdicts from one batch of days to the next."""

    def __init__(self, kind: OfferKind, parameters: Parameters) -> None:
        self.kind, self.parameters = kind, parameters
        self._rules = offer_rules(kind.table)
        self._validated = pl.DataFrame()
        self._flagged: dict[str, pl.Series] = {}

    def find(self, blocks: pl.DataFrame) -> pl.DataFrame:
        """A row for each offer and rule that it broke, placed at the first block at fault."""
        self._validate(blocks.select(*dict.fromkeys(rule.column for rule in self._rules)))
        return pl.concat(self._breaches(blocks, rule) for rule in self._rules).collect()

    def _validate(self, facts: pl.DataFrame) -> None:
        # Importing Great Expectations takes seconds, which a run without offers does not pay.
        from cuadre.offers.expectations import unexpected_rows

        is_new = self._validated.vstack(facts).select(pl.all().is_first_distinct()).tail(facts.height)
        facts = facts.filter(is_new.max_horizontal())
        self._validated = self._validated.vstack(facts)
        if rules := [rule for rule in self._rules if is_new[rule.column].any()]:
            unexpected = unexpected_rows(self.kind.table, rules, facts, self.parameters)
            for rule in rules:
                values = facts[rule.column]
                flagged = self._flagged.setdefault(rule.check_id, values.clear())
                flagged.append(values.gather(unexpected[rule.check_id]))

    def _breaches(self, blocks: pl.DataFrame, rule: OfferRule) -> pl.LazyFrame:
        flagged = self._flagged[rule.check_id]
        message = Message("{offer} is rejected: {reason}.", offer=self.kind.title, reason=rule.message)
        return (
            (blocks if len(flagged) else blocks.clear())
            .lazy()
            .filter(pl.col(rule.column).is_in(flagged.implode()))
            .drop_nulls([rule.column, *rule.needs])
            .filter(pl.col("offer").is_first_distinct())
            .select(
                *_PLACE,
                check_id=pl.lit(rule.check_id),
                reference=pl.lit(rule.reference),
                **filled(message, blocks.schema, self.parameters),
            )
        )
