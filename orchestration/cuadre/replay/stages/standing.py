"""How far a replayed row can be held against the operator, and what keeps it from being so.

A row's `standing` is `exact` if the whole allocation was replayed. Otherwise it is `due` if the block beat a
price that was reached, `beyond` if it is worse than the published price, and else `unknown`.
"""

from collections.abc import Container, Mapping

_WHOLE_SYSTEM = 'the whole system\'s offers and needs, with scope = "system",'

# Why something was not checked, and the input that would tell.
DOUBTS = {
    "at_marginal": ("a block at the marginal price may lose a tie or be cut", _WHOLE_SYSTEM),
    "may_be_skipped": ("a block that cannot be cut may lawfully be skipped", _WHOLE_SYSTEM),
    "may_be_reduced": ("the need was lowered after the auction, which releases blocks", _WHOLE_SYSTEM),
    "may_be_transferred": ("the unit gave or took a transfer of reserve", _WHOLE_SYSTEM),
    "shared_with_rivals": ("a zone's cut is shared with other parties' units", _WHOLE_SYSTEM),
    "may_be_limited": ("a redispatch the other way sets a limit, unless it was lifted", "a row in limits"),
    "minimum_unknown": ("a minimum power is not given", "min_mw"),
    "link_unknown": (
        "it is not known whether a linked block was activated",
        "the earlier offers, and tertiary_activations with offer_id,",
    ),
    "tie_unknown": ("it is not known which of two equal blocks was sent first", "submitted_at"),
    "minute_unknown": (
        "the first quarter-hour of a direct activation has no known length",
        "start_minute in tertiary_needs",
    ),
    "priority_unknown": ("the order depends on the dispatch priority", "priority in units"),
    "regime_unknown": (
        "the text of 2013 ranks units by their regime, which Cuadre does not hold",
        "the operator's own records",
    ),
    "unit_unknown": ("a unit is not described", "a row in units"),
    "programme_unknown": ("a unit's room is not known", "its programme in schedules, and max_mw in units,"),
    "offers_missing": ("a unit that takes part has no offer in the inputs", "that unit's offers"),
    "needs_missing": ("there are activations that no need accounts for", "their rows in tertiary_needs"),
    "assignments_missing": (
        "the actual assignments add up to less than the replayed ones",
        "every unit's assignments",
    ),
    "no_tertiary_price": ("the day has no published marginal price", "tertiary_prices"),
    "no_reserve_price": ("the hour has no published marginal price", "reserve_prices"),
    "no_rebalancing_price": (
        "the period has no published marginal price",
        "marginal_price_eur_mwh in rebalancing_needs",
    ),
}


def incompleteness(
    replayed: Mapping[str, int], actual: Mapping[str, int], offering: Container[str], rounding: int = 0
) -> str | None:
    """The doubt, if the quantities by unit show that the inputs hold only part of an allocation."""
    if any(quantity and unit not in offering for unit, quantity in actual.items()):
        return "offers_missing"
    if sum(actual.values()) + rounding < sum(replayed.values()):
        return "assignments_missing"
    return None


def agree(replayed: Mapping[str, int], actual: Mapping[str, int], rounding: int = 0) -> bool:
    """Where they do, no doubt matters."""
    return all(abs(replayed.get(unit, 0) - actual.get(unit, 0)) <= rounding for unit in {*replayed, *actual})
