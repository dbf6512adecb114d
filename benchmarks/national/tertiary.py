"""Tertiary offers, needs and activations: about 2.5 million blocks in a national month.

No two prices of a ladder tie, and every cut falls on a fully divisible block, so filling each need in merit
order is what Annex II of P.O. 7.3 gives.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from benchmarks.national.columns import Ints, decimals, grid, instants, labels, periods, table
from benchmarks.national.day import KWH_PER_MW_QUARTER, QUARTERS, Day, Tables, by_quarter

BLOCKS_PER_DIRECTION = 3
LADDER_SPAN_CENTS = 6_000
DIRECT_SHARE = 0.2
RIGID_SHARE = 0.15


def fill_in_merit_order(size_mw: Ints, rank: Ints, need_mw: Ints) -> Ints:
    """What each block gives to the need of its period. Arrays are by period and block."""
    in_order = np.take_along_axis(size_mw, rank.argsort(axis=1), axis=1)
    cheaper_mw = np.take_along_axis(in_order.cumsum(axis=1) - in_order, rank, axis=1)
    filled_mw: Ints = np.clip(need_mw[:, None] - cheaper_mw, 0, size_mw)
    return filled_mw


class _Ladders:
    """One direction's ladders for a day."""

    def __init__(self, day: Day, direction: str, called: Ints, late: Ints) -> None:
        draw = day.draw
        self.day, self.direction, self.late = day, direction, late
        self.sign = 1 if direction == "up" else -1
        self.members = np.repeat(day.fleet.rows["flexible"], BLOCKS_PER_DIRECTION)
        shape = (QUARTERS, len(self.members))
        self.size_mw = draw.integers(5, 21, shape)
        rank = draw.random(shape).argsort(axis=1)
        step_cents = max(1, LADDER_SPAN_CENTS // shape[1])
        self.cents = by_quarter(day.pmd_cents)[:, None] + self.sign * (200 + step_cents * rank)

        # A late offer is rejected, and a unit under a minimum programme cannot go down.
        usable_mw = self.size_mw * (1 - late) * ~(day.held_up[self.members] & (direction == "down"))
        depth_mw = usable_mw.sum(axis=1) * called
        scheduled_need_mw = (depth_mw * draw.uniform(0.02, 0.2, QUARTERS)).astype(np.int64)
        # None starts in an hour's last quarter, so none runs into an hour of the other direction.
        is_direct = (draw.random(QUARTERS) < DIRECT_SHARE) & (np.arange(QUARTERS) % 4 < 3)
        direct_need_mw = depth_mw // 20 * is_direct
        self.start_minute = draw.integers(1, 14, QUARTERS)
        self.scheduled_mw = fill_in_merit_order(usable_mw, rank, scheduled_need_mw)
        self.direct_mw = (
            fill_in_merit_order(usable_mw, rank, scheduled_need_mw + direct_need_mw) - self.scheduled_mw
        )

    def _offer_ids(self, quarter: Ints, block: Ints) -> pa.Array:
        stem = f"{self.day.date.day:02d}{self.direction[0].upper()}"
        numbers = pa.array((quarter * 10_000 + block).ravel()).cast(pa.string())
        return pc.binary_join_element_wise(stem, numbers, "")

    def offers(self) -> pa.Table:
        day, shape = self.day, self.size_mw.shape
        quarter, block = grid(shape)
        is_cut = (self.scheduled_mw % self.size_mw > 0) | (self.direct_mw % self.size_mw > 0)
        indivisible = (day.draw.random(shape) < RIGID_SHARE) & ~is_cut
        scheduled_only = (day.draw.random(shape) < RIGID_SHARE) & (self.direct_mw == 0)
        return table(
            offer_id=self._offer_ids(quarter, block),
            unit=day.units(self.members[block]),
            direction=self.direction,
            date=day.date,
            period=periods(quarter),
            max_mw=decimals(1000 * self.size_mw, 3),
            price_eur_mwh=decimals(self.cents, 2),
            activation=labels(["direct", "scheduled"], scheduled_only),
            divisibility=labels(["full", "indivisible"], indivisible),
            submitted_by=day.senders(self.members[block]),
            submitted_at=instants(day.start_second + 900 * quarter - 60 * np.where(self.late, 10, 55)),
        )

    def activations(self) -> Tables:
        day = self.day
        for kind, power_mw in (("scheduled", self.scheduled_mw), ("direct", self.direct_mw)):
            minutes = pa.array(self.start_minute, pa.int32(), mask=np.full(QUARTERS, kind == "scheduled"))
            head = {"kind": kind, "direction": self.direction, "date": day.date}
            need_mw = power_mw.sum(axis=1)
            (quarter,) = np.nonzero(need_mw)
            needs = {"period": periods(quarter), "need_mw": decimals(1000 * need_mw[quarter], 3)}
            yield "tertiary_needs", table(**head, **needs, start_minute=minutes.take(quarter))
            quarter, block = np.nonzero(power_mw)
            activated = table(
                unit=day.units(self.members[block]),
                **head,
                period=periods(quarter),
                power_mw=decimals(1000 * power_mw[quarter, block], 3),
                start_minute=minutes.take(quarter),
                price_eur_mwh=decimals(self.cents[quarter, block], 2),
                offer_id=self._offer_ids(quarter, block),
            )
            yield "tertiary_activations", activated

    def energy_kwh(self) -> Ints:
        """Signed energy by quarter-hour and block."""
        kwh: Ints = (self.scheduled_mw + np.roll(self.direct_mw, 1, axis=0)) * KWH_PER_MW_QUARTER
        kwh += (1000 * self.direct_mw * (15 - self.start_minute[:, None]) + 30) // 60
        return self.sign * kwh


def tertiary(day: Day) -> Tables:
    upward = by_quarter(day.draw.integers(0, 2, QUARTERS // 4))
    late_units = day.faults(QUARTERS, len(day.fleet.rows["flexible"]))
    late = np.repeat(late_units, BLOCKS_PER_DIRECTION, axis=1).astype(np.int64)
    for direction, called in (("up", upward), ("down", 1 - upward)):
        ladders = _Ladders(day, direction, called, late)
        yield "tertiary_offers", ladders.offers()
        yield from ladders.activations()
        np.add.at(day.real_time_and_tertiary, ladders.members, ladders.energy_kwh().T)
