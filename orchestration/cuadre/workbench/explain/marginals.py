"""Which of a span's activations, assignments and published prices can bear on a line's marginal price.

The conditions are SQL on an input row `r`, and on a selector `s` that has its line's `rule` and `start_utc`.
"""

# This role selects all the period's assignments, of which the best sets the price.
LADDER_ROLE = "sets the marginal"
BEST_FIRST = {
    "tertiary_activations": "if(r.direction = 'up', -r.price_eur_mwh, r.price_eur_mwh)",
    "reserve_assignments": "-r.price_eur_mw",
}

_PUBLISHED_KINDS = """
case
    when s.rule in ('tertiary.scheduled', 'tertiary.scheduled_published') then r.kind = 'scheduled'
    when s.rule = 'tertiary.direct_q0_published' then r.kind = 'direct_q0'
    when s.rule = 'tertiary.direct_q1_published' then r.kind = 'direct_q1'
    when s.rule = 'tertiary.direct' then r.kind != 'scheduled'
    when s.rule = 'tertiary.shortfall_up' then true
    else r.kind != 'direct_q1'
end
"""
_SETS_A_PRICE = {
    "reserve_assignments": "r.mer is not true and r.assigned_mw > 0",
    "tertiary_activations": """
        r.kind != 'mer' and r.quarter is distinct from 'q1' and coalesce(r.power_mw, r.energy_mwh) != 0
        and case s.rule
            when 'tertiary.scheduled' then r.kind = 'scheduled'
            when 'tertiary.direct_q1' then (r.kind = 'direct') = (r.start_utc < s.start_utc)
            else true
        end
    """,
}


def bears_on_price(scope: str, table: str) -> str:
    if table == "tertiary_prices":
        return _PUBLISHED_KINDS
    if table not in _SETS_A_PRICE:
        return "true"
    # One party's activations only bound the marginal.
    sets_a_price = "false" if scope == "portfolio" else _SETS_A_PRICE[table]
    return f"s.role not in ('{LADDER_ROLE}', 'previous month') or ({sets_a_price})"
