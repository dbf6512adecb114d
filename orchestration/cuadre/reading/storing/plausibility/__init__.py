"""Sets the stored tables against one another, to catch a file that reads well and means something else."""

from collections.abc import Mapping

from cuadre.core.draft import DraftRun
from cuadre.reading.files.report import Report
from cuadre.reading.storing.facts import TableFacts
from cuadre.reading.storing.plausibility.meters_and_programme import check_meters_against_programme
from cuadre.reading.storing.plausibility.power import check_against_power


def check_plausibility(draft: DraftRun, facts: Mapping[str, TableFacts], report: Report) -> None:
    """The units and times of publishers' files are fixed by their formats, so those are not doubted."""
    check_against_power(draft, facts, report)
    if not report.faults:
        check_meters_against_programme(draft, facts["meters"], report)
