"""Runs the steps of reading for one month, in their order."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.tables import input_tables
from cuadre.errors import Fault, InputError
from cuadre.findings import findings_frame
from cuadre.messages import Message
from cuadre.reading.files.report import Report
from cuadre.reading.files.sources import Source, find_sources
from cuadre.reading.loader.records import recalled_files, write_records
from cuadre.reading.loader.stored_tables import StoredTables
from cuadre.reading.loader.stored_telemetry import StoredTelemetry
from cuadre.reading.loader.survey import Survey
from cuadre.reading.storing.plausibility.meters_and_programme import check_meters_against_programme
from cuadre.reading.storing.plausibility.owners import check_owners
from cuadre.reading.storing.plausibility.power import check_against_power, unit_ratings
from cuadre.reading.storing.plausibility.programme_holes import check_holes_in_programmes
from cuadre.reading.storing.plausibility.purchases import check_signs_of_purchases
from cuadre.reading.storing.plausibility.wrong_month import is_market_data, wrong_month
from cuadre.reading.storing.plausibility.zones import check_zones_against_their_units


def load_month(
    draft: DraftRun,
    paths: Sequence[Path],
    overrides: Path | None = None,
    *,
    needs_units: bool = True,
    side_by_side: bool = True,
    to_settle: bool = False,
) -> None:
    """Writes every input table, `sources` and the findings, or raises `InputError` with all the faults.

    Tables and telemetry are read `side_by_side` since neither fills two cores. In turn takes less memory.
    Inputs that are read `to_settle` the month must hold something of it, and say whose each energy is.
    """
    sources = find_sources(paths, draft.settings, overrides)
    try:
        survey = Survey(
            sources, draft.settings, draft.temp_dir("reading"), draft.month, recalled_files(draft)
        )
        report = store_month(
            draft, survey, paths, needs_units=needs_units, side_by_side=side_by_side, to_settle=to_settle
        )
        report.raise_faults()
        _write_findings(draft, report)
        write_records(draft, survey.files.values())
    except (Exception, pl.exceptions.PanicException):
        # Whatever went wrong, a file that changed under the readers is the likelier cause.
        _check_unchanged(sources)
        raise
    _check_unchanged(sources)


def store_month(
    draft: DraftRun,
    survey: Survey,
    paths: Sequence[Path],
    *,
    needs_units: bool = True,
    side_by_side: bool = True,
    to_settle: bool = False,
    is_partial: bool = False,
) -> Report:
    """Writes the surveyed files' tables, and gives all that there is to say of them.

    The survey `is_partial` if it leaves out the rows of some large files.
    """
    tables = StoredTables(draft, survey)
    rated_mw = unit_ratings(draft, tables.facts)
    telemetry = StoredTelemetry(draft, survey, rated_mw)
    with ThreadPoolExecutor(1, "tables") as pool:
        making = pool.submit(tables.make)
        try:
            if not side_by_side:
                making.result()
            telemetry.integrate()
            making.result()
        finally:
            tables.abandoned.set()
    report = Report()
    for step in (survey, tables, telemetry):
        report.merge(step.report)
    where = ", ".join(map(str, paths))
    if needs_units and _lacks_units(draft, survey, report):
        lack = Message(
            "no units table among the inputs: add units.csv (`cuadre init` writes a template) or Red "
            "Eléctrica's unit list"
        )
        report.refuse(Fault(where, lack))
    months = {table: set(tables.facts[table].months) for table in sorted(tables.facts)}
    # A refused file would leave these checks with half the facts.
    if not report.faults:
        check_against_power(draft, tables.facts, rated_mw, report)
        check_signs_of_purchases(draft, tables.facts, report)
        report.refuse(*telemetry.wrong_scales)
        if not report.faults:
            check_meters_against_programme(draft, tables.facts["meters"], report)
            check_holes_in_programmes(draft, tables.facts["schedules"], report)
        if needs_units:
            check_zones_against_their_units(draft, report)
        if to_settle:
            check_owners(draft, tables.facts, survey.format_of, report)
    can_tell_the_month = to_settle and not is_partial and not report.faults
    if can_tell_the_month and (problem := wrong_month(draft.month, months, telemetry.months)):
        report.refuse(Fault(where, problem))
    if not report.faults:
        with report.catching("telemetry"):
            telemetry.keep_samples_around_orders()
    return report


def _lacks_units(draft: DraftRun, survey: Survey, report: Report) -> bool:
    # A file that was refused whole may well be the units.
    refused = (survey.file_of(fault.source_file) for fault in report.faults)
    if not all(file and file.format for file in refused):
        return False
    # The system's prices can be checked by themselves, and REE's public zip has its register beside them.
    given = {
        table for file in survey.files.values() if file.format != "REE uprogram" for table in file.tables
    }
    if any(map(is_market_data, given)) and not any("unit" in input_tables()[name].columns for name in given):
        return False
    # A file whose rows are joined with others' may give no unit at all.
    has_table = any("units" in file.tables and not file.ties for file in survey.files.values())
    return not has_table and draft.scan_input("units").head(1).collect().is_empty()


def _write_findings(draft: DraftRun, report: Report) -> None:
    month = draft.month
    is_near = pl.col("delivery_date").is_between(month.shifted(-1).first_day, month.last_day)
    findings = findings_frame(dict.fromkeys(report.findings)).filter(is_near.fill_null(True))
    order = ["source_file", "source_row", "check_id", "message"]
    draft.write_findings("reading", findings.sort(*order, pl.exclude(order)))


def _check_unchanged(sources: list[Source]) -> None:
    problem = Message("changed while it was being read; run again once it is complete")
    if changed := [Fault(source.name, problem) for source in sources if source.has_changed()]:
        raise InputError(changed) from None
