"""Integrates samples: each holds until the next one, or until its hold time or its step runs out."""

from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from cuadre.reading.telemetry.model import (
    LOW_BITS,
    QUARTER_US,
    UNIT_STRIDE_US,
    Integers,
    Parts,
    Runs,
    Samples,
)

_LOW_MASK = (1 << LOW_BITS) - 1
# Two equal outages of a dense signal are not a step.
_FEWEST_STEPS, _FEWEST_STEPS_OF_A_WHOLE_SERIES = 6, 2
# A logger's clock may be this far off its step.
_JITTER = 0.05


def integrate_chunk(samples: Samples, hold_us: int) -> tuple[Parts, Runs]:
    """Integrates all but the hold of each run's last sample, which `held_tails` adds."""
    samples, held_us = _in_order(samples)
    key, power_w, place = samples.key, samples.power_w, samples.place
    # Each unit ends a run, as it lies further off than any hold. So do two values at one instant, which
    # `overlapping` then finds as it does between chunks.
    run_lasts = np.flatnonzero((held_us > hold_us) | (held_us == 0))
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
    ends = place[firsts], place[lasts], key[lasts]
    parts = Parts(key[firsts], high, low, covered_us, lasts - firsts + 1, min_w, max_w, *ends)
    if (held_until > quarter_end).any():
        held_over = _spread(Samples(quarter_end, power_w[lasts], place[lasts]), held_until)
        parts = merged(Parts.joined([parts, held_over]))
    return parts, Runs(heads.key, heads.power_w, tails.key, tails.power_w, tails.place)


def overlapping(runs: Runs) -> NDArray[np.bool_]:
    """Which runs overlap another in time, or meet it at an instant with two values."""
    order = _order(runs)
    ends = runs.last_key[order]
    furthest = np.maximum.accumulate(np.where(ends == np.maximum.accumulate(ends), np.arange(len(ends)), 0))
    earlier, later = order[furthest[:-1]], order[1:]
    gap_us = runs.first_key[later] - runs.last_key[earlier]
    clashes = (gap_us < 0) | ((gap_us == 0) & (runs.first_w[later] != runs.last_w[earlier]))
    overlaps = np.zeros(len(runs), np.bool_)
    overlaps[earlier[clashes]] = overlaps[later[clashes]] = True
    return overlaps


def unit_spans(runs: Runs) -> Runs:
    """From each unit's first sample to its last. `runs` do not overlap."""
    runs = runs[_order(runs)]
    firsts, lasts = _groups(runs.first_key // UNIT_STRIDE_US)
    return replace(runs[lasts], first_key=runs.first_key[firsts], first_w=runs.first_w[firsts])


def unit_peaks_w(parts: Parts) -> list[tuple[int, int]]:
    """Each unit's parts lie together."""
    firsts, _ = _groups(units := parts.key // UNIT_STRIDE_US)
    peaks_w = np.maximum.reduceat(np.maximum(parts.max_w, -parts.min_w), firsts)
    return list(zip(units[firsts].tolist(), peaks_w.tolist(), strict=True))


def held_tails(runs: Runs, hold_us: int) -> Parts:
    """What the last sample of each run adds. No unit of `runs` may be out of order."""
    runs = runs[_order(runs)]
    tails = Samples(runs.last_key, runs.last_w, runs.last_place)
    held_until = tails.key + _holds_us(runs, hold_us)
    held_until[:-1] = np.minimum(held_until[:-1], runs.first_key[1:])
    # A run that ends on the instant at which the next begins has counted that sample once too often.
    twice = tails[held_until == tails.key]
    zero = np.zeros(len(twice), np.int64)
    ends = twice.place, twice.place, twice.key
    refund = Parts(twice.key, zero, zero, zero, zero - 1, twice.power_w, twice.power_w, *ends)
    return Parts.joined([refund, _spread(tails, held_until)])


def _holds_us(runs: Runs, hold_us: int) -> Integers:
    """How long the last sample of each run may hold. `runs` are in order, and do not overlap.

    A stretch is a unit's consecutive samples that are each further than the hold from the next. It is regular
    if three in four of those gaps are whole steps, the step being the median gap.
    """
    unit, last, gap = pl.col("first_key") // UNIT_STRIDE_US, pl.col("last_key"), pl.col("gap")
    gaps = pl.DataFrame(vars(runs)).with_columns(
        gap=pl.when(unit == unit.shift(-1)).then(pl.col("first_key").shift(-1) - last),
        opens=last == pl.col("first_key").min().over(unit),
    )
    is_long = gaps["gap"].fill_null(UNIT_STRIDE_US) > hold_us
    stretches = gaps.filter(is_long).with_columns(stretch=last.ne_missing((last + gap).shift()).cum_sum())
    step = gap.quantile(0.5, "lower").cast(pl.Int64)
    is_on_step = (gap + _JITTER * step) % step <= 2 * _JITTER * step
    is_whole = pl.col("opens").any() & (gap.null_count() > 0)
    fewest = pl.when(is_whole).then(_FEWEST_STEPS_OF_A_WHOLE_SERIES).otherwise(_FEWEST_STEPS)
    is_regular = (gap.count() >= fewest) & (is_on_step.mean() >= 0.75) & (step <= QUARTER_US * (1 + _JITTER))
    steps_us = stretches.select(pl.when(is_regular).then(step).otherwise(hold_us).over("stretch"))
    holds = pl.repeat(hold_us, len(runs), dtype=pl.Int64, eager=True)
    return holds.scatter(is_long.arg_true(), steps_us.to_series()).to_numpy()


def merged(parts: Parts) -> Parts:
    """One part for each unit and quarter-hour, in order."""
    order = np.argsort(parts.key * 2 + (parts.covered_us > 0), kind="stable")
    firsts, lasts = _groups(parts.key[order] // QUARTER_US)
    latest = np.argsort(parts.last_key, kind="stable")[lasts]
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
        last_place=parts.last_place[latest],
        last_key=parts.last_key[latest],
    )


def _in_order(samples: Samples) -> tuple[Samples, Integers]:
    """The distinct samples by key, and the time from each to the next."""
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
        return samples, steps_us
    repeated = (steps_us[:-1] == 0) & (samples.power_w[1:] == samples.power_w[:-1])
    distinct = samples[np.concatenate([[True], ~repeated])]
    return distinct, _steps(distinct.key)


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


def _order(runs: Runs) -> NDArray[np.intp]:
    return np.argsort(runs.first_key * 2 + (runs.last_key > runs.first_key), kind="stable")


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
    ends = held.place, held.place, begin
    return Parts(begin, high, low, covered_us, no_samples, held.power_w, held.power_w, *ends)
