"""Telemetry files for the tests, and a slow integral in exact fractions to hold the product against."""

import math
from collections import defaultdict
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from statistics import median_low

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.telemetry import integrate_telemetry
from cuadre.reading.telemetry.bundles import Bundle

QUARTER = timedelta(minutes=15)
MICROSECOND = timedelta(microseconds=1)
SAMPLE_SCHEMA = {"unit": pl.String, "time": pl.Datetime("us"), "power_mw": pl.Decimal(18, 6)}


def sample_frame(samples):
    rows = [(unit, time, Decimal(power)) for unit, time, power in samples]
    return pl.DataFrame(rows, schema=SAMPLE_SCHEMA, orient="row")


def parsed_source(name, samples):
    """As the table reader hands over a CSV file, whose first sample is in row 2."""
    frame = sample_frame(samples).with_row_index("source_row", 2)
    return TelemetrySource(name, lambda: iter([frame]))


def plain_source(path, samples, power_type=SAMPLE_SCHEMA["power_mw"], time_unit="us", **parquet_options):
    """A Parquet file that must be read without the table reader."""
    sample_frame(samples).with_columns(
        pl.col("time").dt.replace_time_zone("UTC").dt.cast_time_unit(time_unit),
        pl.col("power_mw").cast(power_type),
    ).write_parquet(path, **parquet_options)

    def batches():
        raise AssertionError(f"{path.name} went to the table reader")

    return TelemetrySource(path.name, batches, path)


def integrated(root, sources, month="2024-04", rated_mw=None, **settings):
    """The quarter-hours and the findings. Each source, or each list of them, is a bundle."""
    draft = DraftRun(root, Month.parse(month), Settings(telemetry=settings))
    lists = [one if isinstance(one, list) else [one] for one in sources]
    bundles = [Bundle(draft, str(number), None, own.copy) for number, own in enumerate(lists)]
    integrate_telemetry(draft, bundles, rated_mw or {})
    quarters = draft.scan_input("telemetry_quarters").sort("unit", "start_utc").collect()
    return quarters, draft.scan_findings("telemetry").collect()


def exact_holds(samples, hold_seconds):
    """Until when the sample of each unit and time holds."""
    hold, held_until = timedelta(seconds=hold_seconds), {}
    for unit in {unit for unit, _, _ in samples}:
        times = sorted({time for name, time, _ in samples if name == unit})
        stretches = [[times[0]]]
        for time, following in pairwise(times):
            if following - time > hold:
                stretches[-1].append(following)
            else:
                stretches.append([following])
        holds = {}
        for stretch in stretches:
            gaps = [later - time for time, later in pairwise(stretch)]
            step = median_low(gaps or [hold])
            on_step = [gap for gap in gaps if abs(gap - round(gap / step) * step) <= step / 20]
            is_regular = len(gaps) >= (2 if stretch == times else 6) and 4 * len(on_step) >= 3 * len(gaps)
            holds |= dict.fromkeys(stretch, step if is_regular and step <= QUARTER * 1.05 else hold)
        for time, following in pairwise([*times, datetime.max]):
            held_until[unit, time] = min(time + holds[time], following)
    return held_until


def exact_quarters(samples, held_until, first_start, end, min_coverage):
    """Rows of unit, start, energy, covered seconds, sample count, lowest and highest power."""
    held = defaultdict(list)
    for unit, time, power in set(samples):
        until = held_until[unit, time]
        start = time - (time - datetime.min) % QUARTER
        while start < until:
            seconds = Fraction((min(until, start + QUARTER) - max(time, start)) // MICROSECOND, 10**6)
            held[unit, start].append((Fraction(power), seconds, time >= start))
            start += QUARTER
    rows = []
    for (unit, start), spans in sorted(held.items()):
        powers, seconds, taken_inside = zip(*spans, strict=True)
        energy = sum(power * span for power, span, _ in spans) / sum(seconds) / 4
        rounded = Fraction(math.floor(abs(energy) * 1000 + Fraction(1, 2)), 1000) * (-1 if energy < 0 else 1)
        measure = rounded if sum(seconds) >= Fraction(min_coverage) * 900 else None
        if first_start <= start < end:
            rows.append((unit, start, measure, sum(seconds), sum(taken_inside), min(powers), max(powers)))
    return rows
