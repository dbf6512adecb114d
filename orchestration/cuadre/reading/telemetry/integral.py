"""Integrates samples: each holds until the next one, or until its hold time or its step runs out."""

from dataclasses import dataclass

import numpy as np

from cuadre.reading.telemetry.model import (
    LOW_BITS,
    QUARTER_US,
    UNIT_STRIDE_US,
    Integers,
    Parts,
    Runs,
    Samples,
)
from cuadre.reading.telemetry.steps import holds_us

_LOW_MASK = (1 << LOW_BITS) - 1


@dataclass(frozen=True)
class ChunkIntegral:
    """`clashing_units` have two values at one instant."""

    parts: Parts
    runs: Runs
    clashing_units: Integers


def integrate_chunk(samples: Samples, hold_us: int) -> ChunkIntegral:
    """Integrates all but the hold of each run's last sample, which `held_tails` adds."""
    samples, held_us, clashing_units = _in_order(samples)
    key, power_w, place = samples.key, samples.power_w, samples.place
    # Units lie further apart than any hold, so each ends a run.
    run_lasts = np.flatnonzero(held_us > hold_us)
    firsts, lasts = _groups(key // QUARTER_US, run_lasts)
    heads, tails = samples[np.concatenate([[0], run_lasts[:-1] + 1])], samples[run_lasts]

    held_us[run_lasts] = 0
    # Only the last sample of a quarter-hour can hold beyond it.
    quarter_end = (key[lasts] // QUARTER_US + 1) * QUARTER_US
    held_until = key[lasts] + held_us[lasts]
    held_us[lasts] = np.minimum(held_until, quarter_end) - key[lasts]

    min_w, max_w = np.minimum.reduceat(power_w, firsts), np.maximum.reduceat(power_w, firsts)
    covered_us = np.add.reduceat(held_us, firsts)
    high = np.add.reduceat((power_w >> LOW_BITS) * held_us, firsts)
    low = np.add.reduceat((power_w & _LOW_MASK) * held_us, firsts)
    parts = Parts(
        key[firsts], high, low, covered_us, lasts - firsts + 1, min_w, max_w, place[firsts], place[lasts]
    )
    if (held_until > quarter_end).any():
        held_over = _spread(Samples(quarter_end, power_w[lasts], place[lasts]), held_until)
        parts = merged(Parts.joined([parts, held_over]))
    runs = Runs(heads.key, heads.power_w, tails.key, tails.power_w, tails.place)
    return ChunkIntegral(parts, runs, clashing_units)


def unordered_units(runs: Runs) -> Integers:
    """The units whose runs overlap in time, or meet at an instant with two values."""
    runs = _runs_in_order(runs)
    gap_us = runs.first_key[1:] - runs.last_key[:-1]
    overlaps = (gap_us < 0) | ((gap_us == 0) & (runs.first_w[1:] != runs.last_w[:-1]))
    return np.unique(runs.first_key[1:][overlaps] // UNIT_STRIDE_US)


def held_tails(runs: Runs, hold_us: int) -> Parts:
    """What the last sample of each run adds. No unit of `runs` may be out of order."""
    runs = _runs_in_order(runs)
    tails = Samples(runs.last_key, runs.last_w, runs.last_place)
    held_until = tails.key + holds_us(runs, hold_us)
    held_until[:-1] = np.minimum(held_until[:-1], runs.first_key[1:])
    # A run that ends on the instant at which the next begins has counted that sample once too often.
    twice = tails[held_until == tails.key]
    zero = np.zeros(len(twice), np.int64)
    refund = Parts(
        twice.key, zero, zero, zero, zero - 1, twice.power_w, twice.power_w, twice.place, twice.place
    )
    return Parts.joined([_spread(tails, held_until), refund])


def merged(parts: Parts) -> Parts:
    """One part for each unit and quarter-hour, in order."""
    # Of the parts that begin at one instant, only the one that covers time can hold later samples.
    order = np.argsort(parts.key * 2 + (parts.covered_us > 0), kind="stable")
    firsts, lasts = _groups(parts.key[order] // QUARTER_US)
    summed = (parts.integral_high, parts.integral_low, parts.covered_us, parts.sample_count)
    high, low, covered_us, sample_count = (np.add.reduceat(column[order], firsts) for column in summed)
    return Parts(
        key=parts.key[order[firsts]],
        integral_high=high,
        integral_low=low,
        covered_us=covered_us,
        sample_count=sample_count,
        min_w=np.minimum.reduceat(parts.min_w[order], firsts),
        max_w=np.maximum.reduceat(parts.max_w[order], firsts),
        first_place=parts.first_place[order[firsts]],
        last_place=parts.last_place[order[lasts]],
    )


def _in_order(samples: Samples) -> tuple[Samples, Integers, Integers]:
    """The distinct samples by key, the time from each to the next, and the units with clashing values."""
    steps_us = _steps(samples.key)
    if (shortest_us := steps_us.min()) < 0:
        # Units interleaved in time order need only this radix sort, which is several times quicker.
        units = samples.key // UNIT_STRIDE_US
        samples = samples[np.argsort(units.astype(np.uint16), kind="stable")]
        steps_us = _steps(samples.key)
        if (shortest_us := steps_us.min()) < 0:
            samples = samples[np.argsort(samples.key, kind="stable")]
            steps_us = _steps(samples.key)
    if shortest_us > 0:
        return samples, steps_us, np.empty(0, np.int64)
    repeated = steps_us[:-1] == 0
    clashing = repeated & (samples.power_w[1:] != samples.power_w[:-1])
    distinct = samples[np.concatenate([[True], ~repeated])]
    return distinct, _steps(distinct.key), np.unique(samples.key[1:][clashing] // UNIT_STRIDE_US)


def _steps(key: Integers) -> Integers:
    steps_us = np.empty_like(key)
    np.subtract(key[1:], key[:-1], out=steps_us[:-1])
    steps_us[-1] = UNIT_STRIDE_US
    return steps_us


def _groups(labels: Integers, cut_after: Integers | None = None) -> tuple[Integers, Integers]:
    """The first and the last row of each group of equal labels."""
    is_edge = np.ones(len(labels) + 1, np.bool_)
    np.not_equal(labels[1:], labels[:-1], out=is_edge[1:-1])
    is_edge[0 if cut_after is None else cut_after + 1] = True
    edges = np.flatnonzero(is_edge)
    return edges[:-1], edges[1:] - 1


def _runs_in_order(runs: Runs) -> Runs:
    return runs[np.argsort(runs.first_key * 2 + (runs.last_key > runs.first_key), kind="stable")]


def _spread(held: Samples, until: Integers) -> Parts:
    """Cuts each power, held from its key until another, at the ends of quarter-hours."""
    counts = np.where(until > held.key, (until - 1) // QUARTER_US - held.key // QUARTER_US + 1, 0)
    rows = np.repeat(np.arange(len(held)), counts)
    held, nth = held[rows], np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    quarter_start = (held.key // QUARTER_US + nth) * QUARTER_US
    begin = np.maximum(held.key, quarter_start)
    covered_us = np.minimum(until[rows], quarter_start + QUARTER_US) - begin
    high, low = (held.power_w >> LOW_BITS) * covered_us, (held.power_w & _LOW_MASK) * covered_us
    no_samples = np.zeros(len(rows), np.int64)
    return Parts(begin, high, low, covered_us, no_samples, held.power_w, held.power_w, held.place, held.place)
