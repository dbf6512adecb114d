"""Replays of the operator's allocations. A replay never changes the ledger.

`stages` feeds the `algorithms` from a draft run and stores what they return. Importing this loads neither.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cuadre.core.draft import DraftRun


@dataclass(frozen=True)
class Replay:
    """One stage. `name` is also its findings' stage; `judged` is the offer table whose verdicts it reads."""

    name: str
    description: str
    judged: str
    inputs: tuple[str, ...]

    def run(self, draft: "DraftRun") -> None:
        import_module(f"{__name__}.stages.{self.name}").run(draft)


_UNIT_INPUTS = ("units", "schedules", "limits", "unavailability", "coefficient_overrides")

REPLAYS = (
    Replay(
        "tertiary_replay",
        "Scheduled and direct tertiary activations, replayed block by block (P.O. 7.3 Annex II).",
        "tertiary_offers",
        (
            "tertiary_needs",
            "conditional_links",
            "tertiary_activations",
            "tertiary_prices",
            "redispatches",
            "other_energy",
            *_UNIT_INPUTS,
        ),
    ),
    Replay(
        "reserve_replay",
        "The auction of additional upward reserve, its reductions and its transfers (P.O. 3.9).",
        "reserve_offers",
        (
            "reserve_needs",
            "reserve_reductions",
            "reserve_transfers",
            "reserve_assignments",
            "reserve_prices",
            *_UNIT_INPUTS,
        ),
    ),
    Replay(
        "rebalancing_replay",
        "Phase 2 of technical constraints: the rebalancing of generation and demand (P.O. 3.2 §6.2).",
        "constraint_offers",
        ("rebalancing_needs", "redispatches", "complex_offers", *_UNIT_INPUTS),
    ),
    Replay(
        "curtailment_replay",
        "Phase 1 of technical constraints: the curtailment of a congested zone (P.O. 3.2 §6.1.3).",
        "constraint_offers",
        ("curtailment_needs", "curtailment_factors", "redispatches", *_UNIT_INPUTS),
    ),
)
