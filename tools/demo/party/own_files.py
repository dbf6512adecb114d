"""The party's own tables: its units, programmes, telemetry, offers and the operator's orders."""

from datetime import timedelta
from fractions import Fraction
from itertools import product

from tools.demo.party import stories
from tools.demo.party.entries import DIRECT_PREMIUM_EUR_MWH
from tools.demo.party.figures import written
from tools.demo.party.market import system_quarters
from tools.demo.party.operation import Operation, operate, sum_at
from tools.demo.party.stories import BATTERY, CYCLE, PARTY, QUARTERS, RETAIL, UNITS, WIND, ZONE, clock
from tools.demo.system import Row

_DIRECTIONS = ("up", "down")
_MAX_MW = {CYCLE: 400, WIND: 130, BATTERY: 30}


def _at(quarter: int) -> Row:
    return {"date": clock(quarter).date(), "period": quarter % 96 + 1}


def _energy(unit: str, quarter: int, energy_mwh: Fraction) -> Row:
    return {"unit": unit, **_at(quarter), "minutes": 15, "energy_mwh": written(energy_mwh, 3)}


def _units() -> list[Row]:
    return [
        {"unit": unit, "kind": kind, "participant": PARTY, "technology": technology}
        | {"max_mw": _MAX_MW.get(unit), "zone": ZONE if unit in stories.ZONE_UNITS else None}
        for unit, kind, technology in [
            (CYCLE, "generation", "combined cycle"),
            (WIND, "generation", "wind"),
            (BATTERY, "storage", "battery"),
            (RETAIL, "demand", "retail"),
        ]
    ]


def _schedules(month: Operation) -> list[Row]:
    """The two earlier programmes are given only for the units that offer to solve constraints."""
    steps = {
        "PDBF": ([CYCLE, WIND], (month.day_ahead,)),
        "PDVP": ([CYCLE, WIND], (month.day_ahead, month.phase_1)),
        "PHFC": (list(UNITS), (month.day_ahead, month.phase_1, month.intraday)),
    }
    return [
        {"programme": programme} | _energy(unit, quarter, sum_at(series, unit, quarter))
        for programme, (units, series) in steps.items()
        for unit in units
        for quarter in QUARTERS
    ]


def _telemetry(month: Operation) -> dict[str, list[Row]]:
    late, high = stories.WIND_WITHOUT_METER, stories.TELEMETRY_TOO_HIGH
    return {
        "telemetry": [
            {"unit": WIND, "time": f"{clock(quarter) + timedelta(minutes=minute):%Y-%m-%dT%H:%M:%S}+01:00"}
            | {
                "power_mw": written(
                    4 * month.meter[WIND, quarter] + swing_mw + (quarter in high.quarters) * high.power_mw, 3
                )
            }
            for quarter in late
            for minute, swing_mw in [(0, -1), (5, 0), (10, 1)]
        ],
    }


def _offer(unit: str, process: str, quarter: int, energy_mwh: Fraction, price: Fraction) -> Row:
    sent = clock(quarter).replace(hour=13, minute=5) - timedelta(days=1)
    return (
        {"process": process, "direction": _DIRECTIONS[energy_mwh < 0], "block": 1}
        | _energy(unit, quarter, abs(energy_mwh))
        | {
            "price_eur_mwh": written(price),
            "submitted_by": PARTY,
            "submitted_at": f"{sent.isoformat()}+01:00",
        }
    )


def _constraints(month: Operation) -> dict[str, list[Row]]:
    """Offers are given only for the days on which one was used."""
    cut = stories.CURTAILMENT
    orders = [*((CYCLE, "UPOPVPV", run) for run in stories.CONSTRAINT_RUNS), (WIND, "UPLTROR", cut)]
    offers = [
        _offer(WIND, "real_time", quarter, -month.phfc(WIND, quarter), cut.price) for quarter in cut.quarters
    ]
    for run in stories.CONSTRAINT_RUNS:
        for unit, quarter in product((CYCLE, WIND), stories.hours(clock(run.quarters.start).day)):
            sold_mwh = month.day_ahead[unit, quarter]
            offers.append(
                _offer(unit, "day_ahead", quarter, Fraction(_MAX_MW[unit], 4) - sold_mwh, run.price)
            )
            if sold_mwh:
                offers.append(_offer(unit, "day_ahead", quarter, -sold_mwh, cut.price))
    return {
        "redispatches": [
            {"code": code} | _energy(unit, quarter, spell.energy_mwh)
            for unit, code, spell in orders
            for quarter in spell.quarters
        ],
        "constraint_offers": offers,
        "complex_offers": [
            {
                "unit": CYCLE,
                "date": clock(run.quarters.start).date(),
                "cold_start_eur": stories.COLD_START_EUR,
            }
            | {"hot_start_eur": 25_000, "coupled_hour_eur": 0, "energy_eur_mwh": 0}
            for run in stories.CONSTRAINT_RUNS
        ],
    }


def _tertiary(month: Operation) -> dict[str, list[Row]]:
    system, direct = system_quarters(), stories.DIRECT_ACTIVATION
    activations: list[Row] = [
        {"unit": unit, "kind": "scheduled", "direction": _DIRECTIONS[energy_mwh < 0], **_at(quarter)}
        | {"power_mw": int(4 * abs(energy_mwh)), "start_minute": None}
        for (unit, quarter), energy_mwh in sorted(month.scheduled.items())
    ]
    activations.append(
        {"unit": CYCLE, "kind": "direct", "direction": "up", **_at(direct.quarters.start)}
        | {"power_mw": direct.power_mw, "start_minute": stories.DIRECT_START_MINUTE}
    )
    needed = {quarter for _, quarter in [*month.scheduled, *month.srad]}
    prices = [
        ("scheduled", direction, quarter, price)
        for quarter in sorted(needed)
        for direction, price in zip(_DIRECTIONS, system[quarter].tertiary, strict=True)
    ]
    # Another party's direct activation, on the morning of the demand response, shows that the day is whole.
    for first in (direct.quarters.start, stories.DEMAND_RESPONSE.quarters.start - 40):
        for step in (0, 1):
            price = system[first + step].tertiary[0] + DIRECT_PREMIUM_EUR_MWH
            prices.append((f"direct_q{step}", "up", first + step, price))
    return {
        "tertiary_activations": activations,
        "tertiary_prices": [
            {"kind": kind, "direction": direction, **_at(quarter), "price_eur_mwh": written(price)}
            for kind, direction, quarter, price in prices
        ],
    }


def _other_services(month: Operation) -> dict[str, list[Row]]:
    def own_price(kind: str, quarter: int, energy_mwh: Fraction) -> object:
        return (
            written(system_quarters()[quarter].secondary_energy[energy_mwh < 0])
            if kind == "secondary"
            else None
        )

    # A row of zero says that there was none of that kind, so that nothing has to be assumed.
    energies = {"rr": month.rr, "secondary": month.secondary, "srad": month.srad}
    none = {
        "transfer": {(CYCLE, 0): Fraction(0)},
        "tracking": {(ZONE, q): Fraction(0) for q in QUARTERS[::96]},
    }
    return {
        "other_energy": [
            {
                "kind": kind,
                **_energy(unit, quarter, energy_mwh),
                "price_eur_mwh": own_price(kind, quarter, energy_mwh),
            }
            for kind, series in (energies | none).items()
            for (unit, quarter), energy_mwh in series.items()
        ],
        "secondary_capacity": [
            {"unit": ZONE, "direction": direction, **_at(quarter), "minutes": 15, "assigned_mw": power_mw}
            | {"offered_mw": power_mw, "backup_mw": power_mw}
            for quarter, power_mw in month.secondary_mw.items()
            for direction in _DIRECTIONS
        ],
        "srad_capacity": [
            {"unit": RETAIL, "date": clock(quarter).date(), "period": clock(quarter).hour + 1}
            | {
                "assigned_mw": power_mw,
                "price_eur_mw": written(stories.DEMAND_RESPONSE.price),
                "unavailable_mw": 0,
            }
            for quarter, power_mw in month.srad_mw.items()
            if quarter % 4 == 0
        ],
    }


def own_tables() -> dict[str, list[Row]]:
    month = operate()
    prices: list[Row] = [
        {"market": "day_ahead", **_at(quarter), "minutes": 15, "price_eur_mwh": written(system.day_ahead)}
        for quarter, system in enumerate(system_quarters())
    ]
    tables = {"units": _units(), "prices": prices, "schedules": _schedules(month)}
    return tables | _telemetry(month) | _constraints(month) | _tertiary(month) | _other_services(month)
