"""How far a replayed row can be held against the operator, and what keeps it from being so.

A row's `standing` is `exact` if the whole allocation was replayed. Otherwise it is `due` if the block beat a
price that was reached, `beyond` if it is worse than the published price, and else `unknown`.
"""

from collections.abc import Container, Mapping

from cuadre.messages import Message

_WHOLE_SYSTEM = Message('the whole system\'s offers and needs, with scope = "system",')

# Why something was not checked, and the input that would tell.
DOUBTS = {
    "at_marginal": (Message("a block at the marginal price may lose a tie or be cut"), _WHOLE_SYSTEM),
    "may_be_skipped": (Message("a block that cannot be cut may lawfully be skipped"), _WHOLE_SYSTEM),
    "may_be_reduced": (
        Message("the need was lowered after the auction, which releases blocks"),
        _WHOLE_SYSTEM,
    ),
    "may_be_transferred": (Message("the unit gave or took a transfer of reserve"), _WHOLE_SYSTEM),
    "shared_with_rivals": (Message("a zone's cut is shared with other parties' units"), _WHOLE_SYSTEM),
    "may_be_limited": (
        Message("a redispatch the other way sets a limit, unless it was lifted"),
        Message("a row in limits"),
    ),
    "minimum_unknown": (Message("a minimum power is not given"), "min_mw"),
    "link_unknown": (
        Message("it is not known whether a linked block was activated"),
        Message("the earlier offers, and tertiary_activations with offer_id,"),
    ),
    "tie_unknown": (Message("it is not known which of two equal blocks was sent first"), "submitted_at"),
    "minute_unknown": (
        Message("the first quarter-hour of a direct activation has no known length"),
        Message("start_minute in tertiary_needs"),
    ),
    "priority_unknown": (Message("the order depends on the dispatch priority"), Message("priority in units")),
    "regime_unknown": (
        Message("the text of 2013 ranks units by their regime, which Cuadre does not hold"),
        Message("the operator's own records"),
    ),
    "unit_unknown": (Message("a unit is not described"), Message("a row in units")),
    "programme_unknown": (
        Message("a unit's room is not known"),
        Message("its programme in schedules, and max_mw in units,"),
    ),
    "offers_missing": (
        Message("a unit that takes part has no offer in the inputs"),
        Message("that unit's offers"),
    ),
    "needs_missing": (
        Message("there are activations that no need accounts for"),
        Message("their rows in tertiary_needs"),
    ),
    "assignments_missing": (
        Message("the actual assignments add up to less than the replayed ones"),
        Message("every unit's assignments"),
    ),
    "no_tertiary_price": (Message("the day has no published marginal price"), "tertiary_prices"),
    "no_reserve_price": (Message("the hour has no published marginal price"), "reserve_prices"),
    "no_rebalancing_price": (
        Message("the period has no published marginal price"),
        Message("marginal_price_eur_mwh in rebalancing_needs"),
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
