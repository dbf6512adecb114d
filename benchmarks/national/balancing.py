"""RR, secondary regulation and demand response, and the prices that the operator publishes for them."""

from datetime import date

import numpy as np
import pyarrow as pa

from benchmarks.national.columns import Ints, decimals, grid, labels, periods, table
from benchmarks.national.day import HOURS, KWH_PER_MW_QUARTER, QUARTERS, Day, Tables, by_quarter

LAST_DAY_OF_RR = date(2025, 12, 30)
NATIONAL_RR_UNITS = 20
NATIONAL_SRAD_UNITS = 20
SRAD_MW = 5
DIRECTIONS = {"up": 1, "down": -1}


def _prices(day: Day, product: str, direction: str | None, cents: Ints) -> Tables:
    when = {"date": day.date, "period": periods(np.arange(QUARTERS)), "minutes": 15}
    sides = pa.array([direction] * QUARTERS, pa.string())
    yield "balancing_prices", table(product=product, direction=sides, **when, price=decimals(cents, 2))


def replacement_reserve(day: Day) -> Tables:
    if day.date > LAST_DAY_OF_RR:
        return
    members = day.fleet.rows["flexible"][-day.fleet.share(NATIONAL_RR_UNITS) :]
    kwh = KWH_PER_MW_QUARTER * day.draw.integers(1, 6, (len(members), QUARTERS))
    day.real_time_and_tertiary[members] += kwh
    member, quarter = grid(kwh.shape)
    yield "other_energy", table(kind="rr", **day.energy_columns(members[member], quarter, kwh))
    yield from _prices(day, "rr", None, day.pmd_cents_by_quarter + 700)


def secondary(day: Day) -> Tables:
    """Each zone holds capacity both ways in every quarter-hour, and one in a hundred offers too little."""
    zones = day.fleet.zones
    zone, quarter = grid((len(zones), QUARTERS))
    when = {"unit": labels(zones, zone), "date": day.date, "period": periods(quarter), "minutes": 15}
    for direction, sign in DIRECTIONS.items():
        kwh = sign * day.draw.integers(1, 3_000, zone.shape)
        day.secondary[day.fleet.zone_leaders] += kwh
        yield "other_energy", table(kind="secondary", **when, energy_mwh=decimals(kwh, 3))
        assigned_kw = 1000 * day.draw.integers(10, 40, zone.shape)
        offered_kw = assigned_kw - 5_000 * day.faults(*zone.shape)
        powers = {"assigned_mw": decimals(assigned_kw, 3), "offered_mw": decimals(offered_kw, 3)}
        yield "secondary_capacity", table(direction=direction, **when, **powers)
        yield from _prices(day, "secondary_energy", direction, day.pmd_cents_by_quarter + sign * 1_500)
        yield from _prices(day, "secondary_capacity", direction, day.draw.integers(100, 900, QUARTERS))


def demand_response(day: Day) -> Tables:
    members = day.fleet.rows["demand"][: day.fleet.share(NATIONAL_SRAD_UNITS)]
    member, hour = grid((len(members), HOURS))
    capacity = table(
        unit=day.units(members[member]),
        date=day.date,
        period=periods(hour),
        assigned_mw=decimals(np.full(hour.shape, 1000 * SRAD_MW), 3),
        price_eur_mw=decimals(np.full(hour.shape, 5_643), 2),
    )
    yield "srad_capacity", capacity


def other_costs(day: Day) -> Tables:
    """What the system shares among demand, and Cuadre does not settle."""
    cents = decimals(day.draw.integers(100_000, 900_000, HOURS), 2)
    hours = periods(np.arange(HOURS))
    yield "shared_costs", table(cost="other", date=day.date, period=hours, minutes=60, amount_eur=cents)


def published(day: Day) -> Tables:
    """What one party cannot derive from its own units."""
    quarters, hours = periods(np.arange(QUARTERS)), periods(np.arange(HOURS))
    for direction, sign in DIRECTIONS.items():
        yield from _prices(day, "imbalance", direction, day.pmd_cents_by_quarter - sign * 2_000)
        cents = decimals(by_quarter(day.pmd_cents) + sign * 6_500, 2)
        for kind in ("scheduled", "direct_q0", "direct_q1"):
            head = {"kind": kind, "direction": direction, "date": day.date}
            yield "tertiary_prices", table(**head, period=quarters, price_eur_mwh=cents)
    yield (
        "reserve_prices",
        table(date=day.date, period=hours, price_eur_mw=decimals(np.full(HOURS, 2_000), 2)),
    )
    for cost in ("adjustment", "secondary", "srad"):
        rate = decimals(day.draw.integers(10_000, 90_000, HOURS), 4)
        yield "shared_costs", table(cost=cost, date=day.date, period=hours, minutes=60, price_eur_mwh=rate)
