"""One delivery day: its prices, its programmes, and what has been added to them so far."""

from collections.abc import Iterator
from datetime import UTC, date

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from benchmarks.national.columns import Ints, decimals, labels, periods, table
from benchmarks.national.fleet import Fleet
from cuadre.core.periods import day_start_utc

HOURS = 24
QUARTERS = 96
KWH_PER_MW_QUARTER = 250
FAULT_RATE = 0.01
# The share of the day's peak, by clock hour.
SHAPE = np.interp(np.arange(HOURS), [0, 4, 9, 14, 20, 23], [0.75, 0.6, 0.95, 0.8, 1.0, 0.8])

Tables = Iterator[tuple[str, pa.Table]]


def by_quarter(hourly: NDArray[np.int64]) -> Ints:
    return np.repeat(hourly, 4, axis=-1)


def day_ahead_cents(day: date, draw: np.random.Generator) -> Ints:
    prices = (draw.integers(6_000, 11_000) * SHAPE).astype(np.int64) + draw.integers(-300, 300, HOURS)
    if day.weekday() == 6:
        prices[13:16] = -draw.integers(1, 500, 3)
    return prices


def quarter_cents(hourly_cents: Ints) -> Ints:
    cents: Ints = by_quarter(hourly_cents) + np.tile([0, 20, 40, 60], HOURS)
    return cents


def price_table(day: date, hourly_cents: Ints) -> pa.Table:
    quarters, cents = periods(np.arange(QUARTERS)), decimals(quarter_cents(hourly_cents), 2)
    return table(market="day_ahead", date=day, period=quarters, minutes=15, price_eur_mwh=cents)


class Day:
    """Energies are arrays of kWh by unit and quarter-hour. The month has no clock change."""

    def __init__(self, day: date, fleet: Fleet, draw: np.random.Generator) -> None:
        self.date = day
        self.fleet = fleet
        self.draw = draw
        self.start_second = int(day_start_utc(day).replace(tzinfo=UTC).timestamp())
        self.pmd_cents = day_ahead_cents(day, draw)
        self.pmd_cents_by_quarter = quarter_cents(self.pmd_cents)
        self.pdbf_mw = self._clear_day_ahead()
        self.pdbf = by_quarter(self.pdbf_mw) * KWH_PER_MW_QUARTER
        self.phases_1_and_2 = np.zeros_like(self.pdbf)
        self.real_time_and_tertiary = np.zeros_like(self.pdbf)
        self.secondary = np.zeros_like(self.pdbf)
        self.held_up = np.zeros(fleet.size, dtype=bool)

    def _clear_day_ahead(self) -> Ints:
        fleet = self.fleet
        load = np.zeros((fleet.size, HOURS))
        # Flexible units keep room on both sides for everything that they offer later.
        shares = {"flexible": (0.43, 0.5), "wind": (0.55, 0.8), "small": (0.5, 1), "demand": (-1, -0.8)}
        for group, (lowest, highest) in (shares | {"generic_sale": (0.5, 1)}).items():
            rows = fleet.rows[group]
            load[rows] = self.draw.uniform(lowest, highest, (len(rows), HOURS)) * SHAPE
        power_mw: Ints = np.ceil(load * fleet.max_mw[:, None]).astype(np.int64)
        power_mw[fleet.rows["generic_purchase"]] = -power_mw[fleet.rows["generic_sale"]]
        power_mw[fleet.rows["export"]] = -power_mw.sum(axis=0)
        return power_mw

    def faults(self, *shape: int) -> NDArray[np.bool_]:
        return self.draw.random(shape) < FAULT_RATE

    def units(self, rows: Ints) -> pa.Array:
        return labels(self.fleet.codes, rows)

    def senders(self, rows: Ints) -> pa.Array:
        return labels(self.fleet.participants, self.fleet.participant[rows])

    def energy_columns(self, rows: Ints, quarters: Ints, kwh: Ints) -> dict[str, pa.Array | date | int]:
        when = {"date": self.date, "period": periods(quarters), "minutes": 15}
        return {"unit": self.units(rows), **when, "energy_mwh": decimals(kwh, 3)}
