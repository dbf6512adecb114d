"""Constraint offers and redispatches: about 1 million blocks and 300,000 rows in a national month."""

import numpy as np
import pyarrow as pa

from benchmarks.national.columns import Ints, decimals, grid, instants, periods, table
from benchmarks.national.day import HOURS, KWH_PER_MW_QUARTER, QUARTERS, Day, Tables, by_quarter

FIRST_BLOCK_MW = 25
COLD_HOURS = slice(8, 20)
NATIONAL_PHASE_1_UNITS = 21
NATIONAL_REAL_TIME_UNITS = 10
SENT_SECONDS_BEFORE_DAY = 10 * 3600


def _offers(day: Day, group: str, direction: str, blocks: int) -> pa.Table:
    """The whole mandatory energy. One two-block offer in a hundred has its prices out of order."""
    members = day.fleet.rows[group]
    programme_mw = day.pdbf_mw[members]
    sign = 1 if direction == "up" else -1
    total_mw = day.fleet.max_mw[members, None] - programme_mw if direction == "up" else programme_mw
    sizes = [total_mw] if blocks == 1 else [np.full_like(total_mw, FIRST_BLOCK_MW), total_mw - FIRST_BLOCK_MW]
    size_mw = np.stack(sizes, axis=-1)
    spread = day.draw.integers(100, 1_500, size_mw.shape).cumsum(axis=-1)
    disordered = day.faults(*total_mw.shape)
    spread[disordered] = spread[disordered][:, ::-1]
    cents = np.maximum(day.pmd_cents[:, None] + sign * spread, 0)
    member, hour, block = grid(size_mw.shape)
    return table(
        unit=day.units(members[member]),
        process="day_ahead",
        direction=direction,
        date=day.date,
        period=periods(hour),
        minutes=60,
        block=periods(block),
        energy_mwh=decimals(1000 * size_mw, 3),
        price_eur_mwh=decimals(cents, 2),
        submitted_by=day.senders(members[member]),
        submitted_at=instants(np.full(size_mw.shape, day.start_second - SENT_SECONDS_BEFORE_DAY)),
    )


def offers(day: Day) -> Tables:
    for group, direction, blocks in (
        ("flexible", "up", 2),
        ("flexible", "down", 2),
        ("cold", "up", 1),
        ("peaking", "up", 1),
        ("wind", "up", 1),
        ("wind", "down", 1),
    ):
        yield "constraint_offers", _offers(day, group, direction, blocks)


def complex_offers(day: Day) -> Tables:
    cold = day.fleet.rows["cold"]
    cents = {"cold_start_eur": 4_000_000, "hot_start_eur": 1_800_000, "coupled_hour_eur": 200_000}
    terms = {
        name: decimals(day.draw.integers(least, least * 5 // 4, len(cold)), 2)
        for name, least in (cents | {"energy_eur_mwh": 9_000}).items()
    }
    yield "complex_offers", table(unit=day.units(cold), date=day.date, **terms)


def _redispatch(day: Day, programme: Ints, code: str, members: Ints, hourly_mw: Ints) -> pa.Table:
    kwh = by_quarter(hourly_mw) * KWH_PER_MW_QUARTER
    programme[members] += kwh
    member, quarter = np.nonzero(kwh)
    return table(code=code, **day.energy_columns(members[member], quarter, kwh[member, quarter]))


def redispatches(day: Day) -> Tables:
    """Two wind units make room in phase 2 for each unit that phase 1 raises."""
    fleet = day.fleet
    flexible, wind = (day.draw.permutation(fleet.rows[group]) for group in ("flexible", "wind"))
    raised = np.concatenate([flexible[: fleet.share(NATIONAL_PHASE_1_UNITS)], fleet.rows["cold"]])
    raised_mw = 2 * day.draw.integers(5, 21, (len(raised), HOURS))
    cold = np.isin(raised, fleet.rows["cold"])
    raised_mw[cold] = 0
    raised_mw[cold, COLD_HOURS] = 40
    lowered = wind[: 2 * len(raised)]
    yield "redispatches", _redispatch(day, day.phases_1_and_2, "UPOPVPV", raised, raised_mw)
    yield (
        "redispatches",
        _redispatch(day, day.phases_1_and_2, "ECO", lowered, -np.repeat(raised_mw // 2, 2, 0)),
    )

    day.held_up[raised] = True
    member, hour = np.nonzero(raised_mw)
    lpmi = decimals(1000 * (day.pdbf_mw[raised] + raised_mw)[member, hour], 3)
    limited = day.units(raised[member])
    yield "limits", table(unit=limited, date=day.date, period=periods(hour), minutes=60, min_mw=lpmi)

    count = fleet.share(NATIONAL_REAL_TIME_UNITS)
    for code, sign, members in (("UPOTROR", 1, flexible[-count:]), ("UPLTROR", -1, wind[-count:])):
        power_mw = sign * day.draw.integers(5, 21, (count, QUARTERS // 4))
        yield "redispatches", _redispatch(day, day.real_time_and_tertiary, code, members, power_mw)
