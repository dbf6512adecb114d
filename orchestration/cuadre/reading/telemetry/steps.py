"""Finds the series that have a regular step, longer than a sample would otherwise hold."""

import polars as pl

from cuadre.reading.telemetry.model import QUARTER_US, UNIT_STRIDE_US, Integers, Runs

# Two equal outages of a dense signal are not a step.
_FEWEST_STEPS, _FEWEST_STEPS_OF_A_WHOLE_SERIES = 6, 2
# A logger's clock may be this far off its step.
_JITTER = 0.05


def holds_us(runs: Runs, hold_us: int) -> Integers:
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
