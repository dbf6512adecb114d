"""Writes the input `telemetry_quarters`, and the findings about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import period_of
from cuadre.errors import Fault
from cuadre.findings import Finding, findings_frame
from cuadre.messages import Message
from cuadre.reading.files.report import Report
from cuadre.reading.telemetry.bundles import Bundle
from cuadre.reading.telemetry.model import (
    LOW_BITS,
    MAX_UNITS,
    QUARTER_US,
    SOURCE_STRIDE,
    UNIT_STRIDE_US,
    Window,
)
from cuadre.reading.telemetry.screen import Screen
from cuadre.reading.telemetry.stitching import Stitched, stitched

QUARTERS_SCHEMA = pl.Schema(
    {
        "unit": pl.String(),
        "start_utc": pl.Datetime("us"),
        "energy_mwh": pl.Decimal(18, 3),
        "covered_seconds": pl.Decimal(18, 6),
        "sample_count": pl.Int32(),
        "min_mw": pl.Decimal(18, 6),
        "max_mw": pl.Decimal(18, 6),
        "source_file": pl.String(),
        "source_row": pl.Int64(),
        "last_source_row": pl.Int64(),
    }
)
# A mean of 4,000 W over a quarter-hour is 1 kWh, the last decimal of an energy.
_MEAN_WATTS_PER_KWH = 4_000
_DAY_US = 96 * QUARTER_US


def integrate_telemetry(
    draft: DraftRun, bundles: Sequence[Bundle], rated_mw: Mapping[str, float]
) -> list[Fault]:
    """Stores a row for each unit and quarter-hour that a sample reaches, from the day before the month.

    It gives a fault for each file that seems to be in the wrong scale.
    """
    settings, quarters, report = draft.settings.telemetry, [], Report()
    faults: dict[str, Fault] = {}
    for are_means in (False, True):
        if not (kind := [bundle for bundle in bundles if bundle.holds(are_means)]):
            continue
        whole = stitched(kind, are_means, Screen(rated_mw))
        # Only its whole month shows what a unit with no max_mw can give.
        if held_w := whole.screen.spiky_units(whole.units, whole.parts):
            whole = stitched(kind, are_means, Screen(rated_mw, held_w))
        quarters.append(_quarters(whole, are_means, kind[0].window, settings.min_coverage))
        _note_reading(whole, report)
        for fault in whole.screen.wrong_scales(whole.files, whole.units, whole.parts):
            if "power_unit" not in draft.settings.reading.of_file(fault.source_file).model_fields_set:
                faults.setdefault(fault.source_file, fault)
    if len(quarters) > 1:
        # A quarter-hour that has both samples and means takes those that cover more of it.
        both = pl.concat(quarters).sort("start_utc", "unit", -pl.col("covered_seconds"), maintain_order=True)
        quarters = [both.unique(["start_utc", "unit"], keep="first", maintain_order=True)]
    draft.write_input("telemetry_quarters", quarters[0] if quarters else pl.DataFrame(schema=QUARTERS_SCHEMA))
    findings = _coverage_findings(draft) + report.findings if quarters else []
    draft.write_findings("telemetry", findings_frame(findings))
    return list(faults.values())


def _note_reading(whole: Stitched, report: Report) -> None:
    whole.screen.note_not_taken(whole.files, whole.units, report)
    if repeats := whole.repeats:
        message = Message(
            "Telemetry samples that repeat an earlier one, and count once: {repeats:,}.", repeats=repeats
        )
        report.findings.append(Finding("info", "telemetry_repeated", message))
    for name in whole.rounded_files:
        report.note(
            "info",
            "telemetry_rounded",
            name,
            Message("powers with more than 6 decimals were rounded to the watt"),
        )


def _quarters(whole: Stitched, are_means: bool, window: Window, min_coverage: Decimal) -> pl.LazyFrame:
    parts = whole.parts
    if are_means:
        last_quarter_us = window.far_us - window.origin_us - QUARTER_US
        key = parts.key // QUARTER_US * QUARTER_US
        key += last_quarter_us - 2 * (key % UNIT_STRIDE_US)
        parts = replace(parts, key=key, first_place=parts.last_place, last_place=parts.first_place)
    units = pl.Series(whole.units, dtype=pl.String)
    files = pl.Series(whole.files)
    # Units are numbered as met, so they are put in the order of their names. Days come first, so that
    # whoever reads a few of them passes over the rest of the file.
    rank = units.rank("ordinal").to_numpy()[parts.key // UNIT_STRIDE_US]
    order = (parts.key % UNIT_STRIDE_US // _DAY_US * MAX_UNITS + rank).argsort(kind="stable")
    start_us = pl.col("key") % UNIT_STRIDE_US // QUARTER_US * QUARTER_US + window.origin_us

    integral = pl.col("integral_high").cast(pl.Int128) * (1 << LOW_BITS) + pl.col("integral_low")
    divisor = pl.col("covered_us").cast(pl.Int128) * _MEAN_WATTS_PER_KWH
    energy_kwh = integral.sign() * ((2 * integral.abs() + divisor) // (2 * divisor))
    covered = pl.col("covered_us") >= math.ceil(min_coverage * QUARTER_US)
    first_file, last_file = pl.col("first_place") // SOURCE_STRIDE, pl.col("last_place") // SOURCE_STRIDE
    return (
        pl.LazyFrame(vars(parts[order]))
        .filter(start_us >= window.start_us, start_us < window.end_us)
        .select(
            unit=(pl.col("key") // UNIT_STRIDE_US).replace_strict(
                range(len(units)), units, return_dtype=pl.String
            ),
            start_utc=start_us,
            energy_mwh=_decimal(pl.when(covered).then(energy_kwh), 3),
            covered_seconds=_decimal(pl.col("covered_us"), 6),
            sample_count="sample_count",
            min_mw=_decimal(pl.col("min_w"), 6),
            max_mw=_decimal(pl.col("max_w"), 6),
            source_file=first_file.replace_strict(range(len(files)), files),
            source_row=pl.col("first_place") % SOURCE_STRIDE,
            last_source_row=pl.when(first_file == last_file).then(pl.col("last_place") % SOURCE_STRIDE),
        )
        .cast(QUARTERS_SCHEMA)
    )


def _decimal(digits: pl.Expr, places: int) -> pl.Expr:
    return digits.cast(pl.Decimal(38, 0)) * pl.lit(Decimal(1).scaleb(-places))


def _coverage_findings(draft: DraftRun) -> list[Finding]:
    """One finding a unit, for the quarter-hours of the month that it has only part of."""
    month, min_coverage = draft.month, draft.settings.telemetry.min_coverage
    quarters = draft.scan_input("telemetry_quarters").filter(pl.col("start_utc") >= month.start_utc)
    if quarters.head(1).collect().is_empty():
        return [
            Finding(
                "warning",
                "telemetry_outside_month",
                Message("No telemetry sample falls in {month}.", month=month),
            )
        ]
    thin = (
        quarters.filter(pl.col("energy_mwh").is_null())
        .group_by("unit")
        .agg(pl.len(), pl.col("start_utc", "source_file", "source_row").first())
        .sort("unit")
        .collect()
    )
    return [
        Finding(
            "info",
            "telemetry_low_coverage",
            Message(
                "Quarter-hours that samples cover for less than {percent:f}%, and that have no telemetry "
                "measure: {count:,}. This is the first.",
                percent=(min_coverage * 100).normalize(),
                count=count,
            ),
            unit,
            *period_of(start_utc, 15),
            source_file,
            source_row,
        )
        for unit, count, start_utc, source_file, source_row in thin.iter_rows()
    ]
