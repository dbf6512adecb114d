"""Lists the offer rules of the suites in `assets/expectations`, without importing Great Expectations."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from cuadre.core.resources import ASSETS_DIR
from cuadre.core.rulebook import Rulebook
from cuadre.core.settings.offers import OffersSettings
from cuadre.messages import Message

OFFER_TABLES = ("constraint_offers", "tertiary_offers", "reserve_offers")

# The value of each suite parameter, by its name. None is a setting that is unset.
Parameters = dict[str, Decimal | None]


@dataclass(frozen=True)
class OfferRule:
    """One expectation on one fact, `column`. A block with a null in a column of `needs` is not checked."""

    check_id: str
    description: str
    reference: str
    # Its fields name facts and suite parameters.
    message: Message
    column: str
    # The suite parameter that stands for `min_value` or `max_value`, where one does.
    parameters: dict[str, str]
    needs: Sequence[str] = ()

    def lacks_limits(self, values: Parameters) -> bool:
        return bool(self.parameters) and all(values[name] is None for name in self.parameters.values())


def read_suite(table: str) -> Any:
    return json.loads((ASSETS_DIR / "expectations" / f"{table}.json").read_text(encoding="utf-8"))


@cache
def offer_rules(table: str) -> tuple[OfferRule, ...]:
    return tuple(map(_rule, read_suite(table)["expectations"]))


def suite_parameters(table: str, day: date, rulebook: Rulebook, settings: OffersSettings) -> Parameters:
    """A parameter has the name of a setting of `[offers]`, or else of a coefficient."""
    given = dict(settings)
    names = [name for rule in offer_rules(table) for name in rule.parameters.values()]
    return {name: given[name] if name in given else rulebook.coefficient(name, day) for name in names}


def _rule(expectation: dict[str, Any]) -> OfferRule:
    arguments = expectation["kwargs"]
    bounds = {key: arguments.get(key) for key in ("min_value", "max_value")}
    return OfferRule(
        **expectation["meta"] | {"message": Message(expectation["meta"]["message"])},
        description=expectation["description"],
        column=arguments["column"],
        parameters={key: bound["$PARAMETER"] for key, bound in bounds.items() if isinstance(bound, dict)},
    )
