"""Random synthetic stories: one day of two units that share a BRP, with all their inputs.

A story maps a table's name to its rows. Energies are multiples of 4 MWh an hour, so no split has to round.
"""

HOURS = range(8, 14)
UNITS = ("FIRST", "SECOND")


def quarters_of(hour):
    return range(4 * hour - 3, 4 * hour + 1)


def market(rng, price_minutes):
    """The prices of a day, which all its stories share."""
    day_ahead = [
        {
            "market": "day_ahead",
            "period": period,
            "minutes": price_minutes,
            "price_eur_mwh": rng.randint(20, 70),
        }
        for period in range(1, 24 * 60 // price_minutes + 1)
    ]
    tertiary = [
        {
            "kind": "scheduled",
            "direction": direction,
            "period": quarter,
            "price_eur_mwh": rng.randint(10, 120),
        }
        for direction in ("up", "down")
        for quarter in range(1, 97)
    ]
    return {"prices": day_ahead, "tertiary_prices": tertiary}


def story(rng, number):
    """The number picks the first unit's kind and whether the two form a zone. One story has no phase 1."""
    is_thermal, is_zone = number % 2 == 0, number % 3 == 0
    first_kind = "pumping" if number % 4 == 1 else "generation"
    tables = {}
    for unit, kind, thermal in zip(UNITS, (first_kind, "generation"), (is_thermal, False), strict=True):
        rows = [("units", {"kind": kind, "participant": "BRP", "zone": "ZONE" if is_zone else None})]
        rows += _unit_rows(rng, thermal, -1 if kind == "pumping" else 1, has_phase_1=number != 2)
        if is_zone:
            rows.append(("other_energy", {"kind": "secondary", **_hourly(HOURS[0], 4)}))
        for table, row in rows:
            tables.setdefault(table, []).append({"unit": unit, **row})
    return tables


def _unit_rows(rng, is_thermal, sign, has_phase_1):
    """A thermal unit is idle in the market, and has a complex offer."""
    mark = {"calculation": "complex" if is_thermal else None}
    if is_thermal:
        terms = {"cold_start_eur": 9000, "hot_start_eur": 4000, "coupled_hour_eur": 300, "energy_eur_mwh": 80}
        yield "complex_offers", terms
    for hour in range(1, HOURS[0]):
        yield from _meters(hour, [rng.choice([0, 0, 0, 2])] * 4)
    for hour in HOURS:
        pdbf = 0 if is_thermal else sign * 4 * rng.randint(20, 30)
        phase_1 = 4 * rng.choice([0, 0, 5, 9] if is_thermal else [0, 6, -5]) if has_phase_1 else 0
        real_time = 4 * rng.choice([0, 0, 4, -3 if pdbf else 7])
        phfc = pdbf + phase_1 + 4 * rng.choice([0, 0, 2])
        for programme, energy in (("PDBF", pdbf), ("PDVP", pdbf + phase_1), ("PHFC", phfc)):
            yield "schedules", {"programme": programme, **_hourly(hour, energy)}
        for energy, up, down in ((phase_1, "UPOPVPV", "UPLPVPV"), (real_time, "UPOTROR", "UPLTROR")):
            if energy:
                coded = {"code": up, **mark} if energy > 0 else {"code": down}
                yield "redispatches", {**coded, **_hourly(hour, energy)}
        if is_thermal and real_time:
            yield (
                "limits",
                {"process": "real_time", "period": hour, "minutes": 60, "min_mw": phfc + real_time},
            )
        for direction, prices in (("up", (90, 140)), ("down", (15, 5))):
            for block, price in enumerate(prices, start=1):
                offered = {
                    "process": "day_ahead",
                    "direction": direction,
                    "block": block,
                    "price_eur_mwh": price,
                }
                yield "constraint_offers", {**offered, **_hourly(hour, 16)}
        measures = []
        for quarter in quarters_of(hour):
            tertiary = rng.choice([0, 0, 3, -3]) if pdbf else 0
            if tertiary:
                activated = {"direction": "up" if tertiary > 0 else "down", "power_mw": 4 * abs(tertiary)}
                yield "tertiary_activations", {"kind": "scheduled", "period": quarter, **activated}
            measures.append((phfc + real_time) // 4 + tertiary + rng.choice([0, 0, -2, 2, -6]))
        yield from _meters(hour, measures)


def _hourly(hour, energy):
    return {"period": hour, "minutes": 60, "energy_mwh": energy}


def _meters(hour, energies):
    for quarter, energy in zip(quarters_of(hour), energies, strict=True):
        yield "meters", {"period": quarter, "minutes": 15, "energy_mwh": energy}
