"""Which of a span's activations, assignments and published prices can bear on a line's marginal price."""

from typing import Any

from cuadre.sqltext import literal

# This role selects all the period's assignments, of which the best sets the price.
LADDER_ROLE = "sets the marginal"
_MEAN_ROLE = "previous month"
_PUBLISHED_KINDS = {
    "tertiary.scheduled": "kind = 'scheduled'",
    "tertiary.scheduled_published": "kind = 'scheduled'",
    "tertiary.direct_q0_published": "kind = 'direct_q0'",
    "tertiary.direct_q1_published": "kind = 'direct_q1'",
    "tertiary.direct": "kind != 'scheduled'",
    "tertiary.shortfall_up": "true",
}


def bears_on_price(line: dict[str, Any], scope: str, role: str, table: str) -> str:
    """A condition in SQL on the rows of `table`."""
    rule = line["rule_id"].partition(".")[2]
    if table == "tertiary_prices":
        return _PUBLISHED_KINDS.get(rule, "kind != 'direct_q1'")
    if role not in (LADDER_ROLE, _MEAN_ROLE) or table == "reserve_prices":
        return "true"
    if scope == "portfolio":
        return "false"
    if table == "reserve_assignments":
        return "mer is not true and assigned_mw > 0"
    sets_a_price = "kind != 'mer' and quarter is distinct from 'q1' and coalesce(power_mw, energy_mwh) != 0"
    if rule == "tertiary.scheduled":
        return f"{sets_a_price} and kind = 'scheduled'"
    if rule == "tertiary.direct_q1":
        return f"{sets_a_price} and (kind = 'direct') = (start_utc < {literal(line['start_utc'])}::timestamp)"
    return sets_a_price
