"""Ways to retell a story: with an input taken away, or with the same facts in another form."""

from collections import Counter

from tests.pricing.properties.stories import HOURS, quarters_of


def _without(table, is_dropped=lambda row: row["unit"] == "FIRST"):
    return lambda tables: tables | {table: [row for row in tables.get(table, []) if not is_dropped(row)]}


def _rewriting(table, rewrite):
    return lambda tables: tables | {table: [new for row in tables.get(table, []) for new in rewrite(row)]}


def _hourly_meters(tables):
    sums = Counter()
    for row in tables["meters"]:
        sums[row["unit"], (row["period"] + 3) // 4] += row["energy_mwh"]
    rows = [
        {"unit": unit, "period": hour, "minutes": 60, "energy_mwh": energy}
        for (unit, hour), energy in sums.items()
    ]
    return tables | {"meters": rows}


def _by_quarter(row):
    energy = {"energy_mwh": row["energy_mwh"] // 4} if "energy_mwh" in row else {}
    return [row | energy | {"period": quarter, "minutes": 15} for quarter in quarters_of(row["period"])]


def _in_two_reasons(row):
    part = 4 if row["energy_mwh"] > 0 else -4
    return [
        row | {"reason": "RSI", "energy_mwh": part},
        row | {"reason": "RTT", "energy_mwh": row["energy_mwh"] - part},
    ]


def _in_two_blocks(row):
    return [row | {"block": 2 * row["block"] - half, "energy_mwh": row["energy_mwh"] // 2} for half in (1, 0)]


def _as_energy(row):
    sign = 1 if row["direction"] == "up" else -1
    return [row | {"power_mw": None, "energy_mwh": sign * row["power_mw"] // 4}]


def _as_telemetry(tables):
    samples = [
        {"unit": row["unit"], "minute": 15 * (row["period"] - 1) + offset, "power_mw": 4 * row["energy_mwh"]}
        for row in tables["meters"]
        for offset in (0, 5, 10)
    ]
    return tables | {"meters": [], "telemetry": samples}


UNIT_LOSSES = {
    "a unit's meters": _without("meters"),
    "some quarter-hours of the meters": _without("meters", lambda row: row["period"] % 11 == 0),
    "the meters' detail within the hour": _hourly_meters,
    "a unit's programmes": _without("schedules"),
    "a unit's offer blocks": _without("constraint_offers"),
    "a unit's complex offer": _without("complex_offers"),
    "the zone's secondary energy": _without("other_energy", lambda row: True),
}

# No unit has these inputs on the day, so each such retelling takes a day of its own.
DAY_LOSSES = {
    **{
        f"the day's {name}": _without("schedules", lambda row, name=name: row["programme"] == name)
        for name in ("PDBF", "PDVP", "PHFC")
    },
    "the day-ahead prices": _without("prices", lambda row: True),
    "the tertiary prices": _without("tertiary_prices", lambda row: True),
}

FORMS = {
    "programmes by the quarter-hour": _rewriting("schedules", _by_quarter),
    # One row stays, since a unit with none at all has a missing programme and not one of zero.
    "programmes without their zeros": _without(
        "schedules", lambda row: row["energy_mwh"] == 0 and row["period"] > HOURS[0]
    ),
    "offers by the quarter-hour": _rewriting("constraint_offers", _by_quarter),
    "each block as two": _rewriting("constraint_offers", _in_two_blocks),
    "each redispatch under two reasons": _rewriting("redispatches", _in_two_reasons),
    "activations as energy": _rewriting("tertiary_activations", _as_energy),
    "telemetry for the meters": _as_telemetry,
}

# Before 2024 the law checks delivery at the resolution of these rows, so there it is a fact and not a form.
FORMS_SINCE_2024 = {"redispatches by the quarter-hour": _rewriting("redispatches", _by_quarter)}
