"""Telemetry files for the tests, and a slow integral in exact fractions to hold the product against."""

import math
from collections import defaultdict
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.telemetry import integrate_telemetry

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


def integrated(root, sources, month="2024-04", **settings):
    """The quarter-hours and the findings."""
    draft = DraftRun(root, Month.parse(month), Settings(telemetry=settings))
    integrate_telemetry(draft, sources)
    quarters = draft.scan_input("telemetry_quarters").sort("unit", "start_utc").collect()
    return quarters, draft.scan_findings("telemetry").collect()


def exact_quarters(samples, first_start, end, hold_seconds, min_coverage):
    """Rows of unit, start, energy, covered seconds, sample count, lowest and highest power."""
    distinct = sorted(set(samples))
    held = defaultdict(list)
    for (unit, time, power), following in zip(distinct, [*distinct[1:], None], strict=True):
        until = time + timedelta(seconds=hold_seconds)
        if following and following[0] == unit:
            until = min(until, following[1])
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
