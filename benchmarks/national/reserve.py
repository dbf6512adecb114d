"""A daily auction of additional upward reserve among the peaking units, with divisible blocks."""

import numpy as np

from benchmarks.national.columns import decimals, grid, instants, periods, table
from benchmarks.national.day import Day, Tables
from benchmarks.national.tertiary import fill_in_merit_order

AUCTION_HOURS = np.arange(16, 23)
SENT_SECONDS_BEFORE_DAY = 9 * 3600
SHORTFALL_RATE = 0.05


def reserve(day: Day) -> Tables:
    members = day.fleet.rows["peaking"]
    size_mw = np.tile(day.fleet.max_mw[members], (len(AUCTION_HOURS), 1))
    rank = day.draw.random(size_mw.shape).argsort(axis=1)
    cents = day.draw.integers(500, 1_500) + 37 * rank
    need_mw = (size_mw.sum(axis=1) * day.draw.uniform(0.3, 0.7, len(AUCTION_HOURS))).astype(np.int64)
    assigned_mw = fill_in_merit_order(size_mw, rank, need_mw)
    # No two prices are equal, and the next one is opened only while less than 90% of the need is covered.
    assigned_mw[fill_in_merit_order(size_mw, rank, -(-9 * need_mw // 10)) == 0] = 0
    provided_mw = np.where(day.draw.random(size_mw.shape) < SHORTFALL_RATE, assigned_mw // 2, assigned_mw)
    hour, member = grid(size_mw.shape)
    needs = table(date=day.date, period=periods(AUCTION_HOURS), need_mw=decimals(1000 * need_mw, 3))
    blocks = table(
        unit=day.units(members[member]),
        date=day.date,
        period=periods(AUCTION_HOURS[hour]),
        block=1,
        price_eur_mw=decimals(cents, 2),
        power_mw=decimals(1000 * size_mw, 3),
        submitted_by=day.senders(members[member]),
        submitted_at=instants(np.full(size_mw.shape, day.start_second - SENT_SECONDS_BEFORE_DAY)),
        assigned_mw=decimals(1000 * assigned_mw, 3),
        provided_mw=decimals(1000 * provided_mw, 3),
    )
    assignments = blocks.drop_columns(["power_mw", "submitted_by", "submitted_at"])
    yield "reserve_needs", needs
    yield "reserve_offers", blocks.drop_columns(["assigned_mw", "provided_mw"])
    yield "reserve_assignments", assignments.filter(assigned_mw.ravel() > 0)
