"""Programmes and meters (55 million rows in a national month), and telemetry (335 million samples)."""

import numpy as np
import pyarrow as pa

from benchmarks.national.columns import Ints, decimals, grid, instants, table
from benchmarks.national.day import HOURS, QUARTERS, Day, Tables, by_quarter

SAMPLE_SECONDS = 4
SAMPLES_PER_QUARTER = 900 // SAMPLE_SECONDS
FAULTY_SAMPLES = slice(40 * SAMPLES_PER_QUARTER, 48 * SAMPLES_PER_QUARTER)


def _intraday_kwh(day: Day) -> Ints:
    """Small plants and retailers correct their forecasts against the export unit."""
    change = np.zeros_like(day.pdbf)
    traders = day.fleet.of("small", "demand")
    change[traders] = day.pdbf[traders] * day.draw.integers(-40, 1, (len(traders), QUARTERS)) // 1000
    change[day.fleet.rows["export"]] = -change.sum(axis=0)
    return change


def _output_kwh(day: Day, p48: Ints) -> Ints:
    """Units whose delivery is checked follow their programme, but for one hour in a hundred."""
    fleet = day.fleet
    per_10_000 = np.full_like(p48, 10_000)
    loose = fleet.of("wind", "small", "demand")
    per_10_000[loose] += day.draw.integers(-100, 101, (len(loose), QUARTERS))
    plants = fleet.of("flexible", "cold", "wind", "small")
    per_10_000[plants] -= 1_500 * by_quarter(day.faults(len(plants), HOURS).astype(np.int64))
    return p48 * per_10_000 // 10_000


def _telemetry(day: Day, output_kwh: Ints) -> pa.Table:
    """Sorted by unit and time. One unit-day in a hundred has two hours either frozen or lost."""
    members = day.fleet.telemetered
    power_kw = np.repeat(4 * output_kwh[members], SAMPLES_PER_QUARTER, axis=1)
    power_kw += power_kw * day.draw.integers(-30, 31, power_kw.shape, dtype=np.int8) // 10_000
    faulty = day.faults(len(members))
    frozen = faulty & (day.draw.random(len(members)) < 0.5)
    power_kw[frozen, FAULTY_SAMPLES] = power_kw[frozen, FAULTY_SAMPLES.start, None]
    kept = np.ones(power_kw.shape, dtype=bool)
    kept[faulty & ~frozen, FAULTY_SAMPLES] = False
    seconds = day.start_second + SAMPLE_SECONDS * np.arange(power_kw.shape[1])
    return table(
        unit=day.units(np.repeat(members.astype(np.int32), kept.sum(axis=1))),
        time=instants(np.broadcast_to(seconds, kept.shape)[kept]),
        power_mw=decimals(power_kw[kept], 3),
    )


def measures(day: Day) -> Tables:
    pdvp = day.pdbf + day.phases_1_and_2
    phfc = pdvp + _intraday_kwh(day)
    p48 = phfc + day.real_time_and_tertiary
    row, quarter = grid(p48.shape)
    for programme, kwh in {"PDBF": day.pdbf, "PDVP": pdvp, "PHFC": phfc, "P48": p48}.items():
        yield "schedules", table(programme=programme, **day.energy_columns(row, quarter, kwh))
    output_kwh = _output_kwh(day, p48) + day.secondary
    yield "meters", table(**day.energy_columns(row, quarter, output_kwh))
    yield "telemetry", _telemetry(day, output_kwh)
