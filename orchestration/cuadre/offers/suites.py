"""The offer rules, loaded from `assets/expectations`. Listing them does not import Great Expectations."""

import tomllib
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from cuadre.core.resources import ASSETS_DIR
from cuadre.core.rulebook import Rulebook
from cuadre.core.settings.offers import OffersSettings

OFFER_TABLES = ("constraint_offers", "tertiary_offers", "reserve_offers")

Bounds = dict[str, Decimal | None]

_BOUND_KEYS = ("min_value", "max_value")
_SETTING_PREFIX = "offers."


@dataclass(frozen=True)
class OfferRule:
    """One expectation on one fact, `column`. A block with a null in a column of `needs` is not checked."""

    check_id: str
    description: str
    reference: str
    message: str
    expectation: str
    column: str
    needs: list[str]
    arguments: dict[str, Any]

    @property
    def setting_names(self) -> list[str]:
        bounds = (str(self.arguments.get(key)) for key in _BOUND_KEYS)
        return [bound for bound in bounds if bound.startswith(_SETTING_PREFIX)]

    def bounds_on(self, day: date, rulebook: Rulebook, settings: OffersSettings) -> Bounds:
        """A bound is declared as a number, a coefficient's name or a setting's name."""

        def resolve(bound: int | str) -> Decimal | None:
            if isinstance(bound, int):
                return Decimal(bound)
            if bound.startswith(_SETTING_PREFIX):
                setting: Decimal | None = getattr(settings, bound.removeprefix(_SETTING_PREFIX))
                return setting
            return rulebook.coefficient(bound, day)

        return {key: resolve(self.arguments[key]) for key in _BOUND_KEYS if key in self.arguments}


@cache
def offer_rules(table: str) -> tuple[OfferRule, ...]:
    suite = tomllib.loads((ASSETS_DIR / "expectations" / f"{table}.toml").read_text(encoding="utf-8"))
    return tuple(_declare(check_id, declaration) for check_id, declaration in suite.items())


def _declare(check_id: str, declaration: dict[str, Any]) -> OfferRule:
    own = {
        key: declaration.pop(key) for key in ("description", "reference", "message", "expectation", "column")
    }
    return OfferRule(check_id, **own, needs=declaration.pop("needs", []), arguments=declaration)
