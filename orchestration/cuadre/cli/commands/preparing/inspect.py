"""`cuadre inspect` says what some files hold, can settle and lack."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import MONTH
from cuadre.core.output import print_table, printable
from cuadre.core.periods import Month
from cuadre.errors import SCREENFUL
from cuadre.language import written
from cuadre.messages import Message, _, translated

if TYPE_CHECKING:
    from cuadre.findings import Finding
    from cuadre.reading.starting.inspection import Holding, Inspection
    from cuadre.reading.starting.prospects import Prospect

_COLUMNS = (
    Message("file"),
    Message("taken for"),
    Message("table"),
    Message("rows"),
    Message("days"),
    Message("units"),
)
# The other formats go by their names.
_KINDS_OF_FILE: dict[str, str] = {
    kind: kind for kind in (Message("settings"), Message("document"), Message("not read"))
}


@click.command(short_help="Say what can be settled, what is lacking, and what each input file is.")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--month", type=MONTH, help="The month to check. By default, each that has rows to settle.")
@click.option("--full", is_flag=True, help="List every file, and read large ones to their end.")
def command(paths: tuple[Path, ...], month: Month | None, full: bool) -> None:
    """Say which services the files at PATH can settle and what they lack, then what each file holds.

    Nothing is written. The files are read as `cuadre settle` reads them, and the exit code is 2 if it would
    refuse them. Of a file with millions of rows only a few are read, unless you add --full.
    """
    from cuadre.reading.starting.inspection import inspect_paths

    inspection = inspect_paths(paths, month, whole=full)
    for prospect in inspection.prospects:
        _print_prospect(prospect)
    if not inspection.prospects:
        click.echo(
            _("Nothing can be settled yet, because no row has a date. --month says what a month lacks.")
            + "\n"
        )
    findings = list(dict.fromkeys(inspection.report.findings))
    for title, is_conversion in ((_("Converted:"), True), (_("Notes:"), False)):
        notes = _notes([one for one in findings if (one.check_id == "converted") == is_conversion], full)
        _print_list(title, notes)
    _print_files(inspection, full)
    if inspection.report.faults:
        click.echo("\n" + _("Refused:"), err=True)
    inspection.report.raise_faults()


def _print_prospect(prospect: "Prospect") -> None:
    month = prospect.month
    if prospect.is_refused:
        click.echo(
            _("{month} cannot be settled as it is. The reasons are at the end, under Refused.", month=month)
            + "\n"
        )
    if prospect.settled:
        _print_list(
            _("With those mended, {month} can settle:", month=month)
            if prospect.is_refused
            else _("{month} can settle:", month=month),
            prospect.settled,
        )
    else:
        click.echo(_("{month} has no service to settle.", month=month) + "\n")
    if prospect.lacking:
        _print_list(_("{month} lacks:", month=month), prospect.lacking)
    elif prospect.settled:
        click.echo(
            _(
                "{month} has its units and prices, and programmes and measures on the days to settle.",
                month=month,
            )
            + "\n"
        )
    _print_list(_("Not settled, because {month} has no rows of their tables:", month=month), prospect.absent)


def _notes(findings: "list[Finding]", full: bool) -> list[str]:
    """What is said alike of many files is said once."""
    alike: dict[str, list[str]] = defaultdict(list)
    for finding in findings:
        name = finding.source_file or ""
        alike[translated(finding.message).removeprefix(f"{name}: ")].append(name)
    notes = [
        f"{name}: {text}".removeprefix(": ")
        for text, names in alike.items()
        for name in (names if full or len(names) < 3 else [_and_more(names[0], len(names) - 1)])
    ]
    return notes if full or len(notes) <= SCREENFUL else [*notes[:SCREENFUL], _("--full lists more")]


def _and_more(name: str, count: int) -> str:
    return _("{items} and {count:,} more", items=name, count=count)


def _print_list(title: str, items: list[str]) -> None:
    if items:
        lines = (printable(line) for item in items for line in f"  - {item}".split("\n"))
        click.echo("\n".join([title, *lines, ""]))


def _print_files(inspection: "Inspection", full: bool) -> None:
    from cuadre.reading.files.report import listed

    refused = {fault.source_file for fault in inspection.report.faults}
    shown: list[Holding] = []
    blank: list[Holding] = []
    for holding in inspection.holdings:
        is_blank = holding.table and not (holding.rows or holding.is_partial or holding.name in refused)
        is_wrapping = holding.format == "gzip" and holding.name not in refused
        if full or not is_wrapping:
            (blank if is_blank and not full else shown).append(holding)
    if shown:
        print_table(_COLUMNS, _lines(shown, refused, full), thousands=True)
    if blank:
        names = listed([holding.name for holding in blank], 3)
        click.echo(printable(_("Blank, and so not used: {files}.", files=names)))
    if any(holding.is_partial for holding in shown):
        click.echo(
            "\n" + _("Of the files marked `in part` only a few rows were read; --full checks them all.")
        )


def _lines(holdings: "list[Holding]", refused: set[str], full: bool) -> Iterator[tuple[object, ...]]:
    from cuadre.reading.files.report import listed

    kinds: dict[tuple[str, str | None], list[Holding]] = defaultdict(list)
    for holding in holdings:
        states = [
            translated(_KINDS_OF_FILE.get(holding.format, holding.format)),
            _("in part") * holding.is_partial,
            _("refused") * (holding.name in refused),
        ]
        kinds[", ".join(filter(None, states)), holding.table].append(holding)
    lines = [
        (holding, taken_for)
        for (taken_for, _table), alike in kinds.items()
        for holding in (alike if full or len(alike) <= SCREENFUL else [_together(alike)])
    ]
    for holding, taken_for in sorted(lines, key=lambda line: line[0].name):
        rows = holding.rows if holding.table and not holding.is_partial else None
        yield holding.name, taken_for, holding.table, rows, _span(holding), listed(sorted(holding.units), 2)


def _together(alike: "list[Holding]") -> "Holding":
    return replace(
        alike[0],
        name=_and_more(alike[0].name, len(alike) - 1),
        rows=sum(holding.rows for holding in alike),
        days=set().union(*(holding.days for holding in alike)),
        units=set().union(*(holding.units for holding in alike)),
    )


def _span(holding: "Holding") -> str:
    days = holding.days
    if len(days) > 1:
        return f"{written(min(days))}..{written(max(days))} ({written(len(days), ',')})"
    return "".join(map(written, days))
