"""`cuadre inspect`"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import MONTH
from cuadre.cli.output import print_table, printable
from cuadre.errors import SCREENFUL
from cuadre.periods import Month

if TYPE_CHECKING:
    from cuadre.readers.inspection import Holding, Inspection

_COLUMNS = ("file", "taken for", "table", "rows", "days", "units")


@click.command(short_help="Say what each input file is, and what a month still lacks.")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--month", type=MONTH, help="The month to check. By default, each that has rows to settle.")
@click.option("--full", is_flag=True, help="List every file, and read large ones to their end.")
def command(paths: tuple[Path, ...], month: Month | None, full: bool) -> None:
    """List each file at PATH with its format, days and units, then the inputs missing from a month.

    Nothing is written. Exits with 2 if some file would be refused. Rows of different files are compared
    only by `cuadre settle`.
    """
    from cuadre.readers.inspection import inspect_paths
    from cuadre.readers.shortfalls import months_covered, shortfalls

    inspection = inspect_paths(paths, whole=full)
    print_table(_COLUMNS, _lines(inspection, full), thousands=True)
    if any(holding.is_partial for holding in inspection.holdings.values()):
        click.echo("\nOf the files marked `in part` only a few rows were read; --full reads them all.")
    notes = list(dict.fromkeys(finding.message for finding in inspection.report.findings))
    _print_list(
        "Notes:", notes if full or len(notes) <= SCREENFUL else [*notes[:SCREENFUL], "--full lists more"]
    )
    if not (months := [month] if month else months_covered(inspection)):
        click.echo("\nNo row has a date; --month says what a month lacks.")
    for checked in months:
        if lacking := list(shortfalls(inspection, checked)):
            _print_list(f"{checked} lacks:", lacking)
        else:
            click.echo(
                f"\n{checked} has its units and prices, and programmes and measures on the days to settle."
            )
    if inspection.report.faults:
        click.echo("\nRefused:", err=True)
    inspection.report.raise_faults()


def _print_list(title: str, items: list[str]) -> None:
    if items:
        click.echo("\n".join([f"\n{title}", *(f"  - {printable(item)}" for item in items)]))


def _lines(inspection: "Inspection", full: bool) -> Iterator[tuple[object, ...]]:
    from cuadre.readers.shortfalls import listed

    refused = {fault.source_file for fault in inspection.report.faults}
    kinds: dict[tuple[str, str | None], list[Holding]] = defaultdict(list)
    for holding in sorted(inspection.holdings.values(), key=lambda holding: holding.name):
        states = [holding.format, "in part" * holding.is_partial, "refused" * (holding.name in refused)]
        kinds[", ".join(filter(None, states)), holding.table].append(holding)
    lines = [
        (holding, taken_for)
        for (taken_for, _), alike in kinds.items()
        for holding in (
            alike if full or len(alike) <= SCREENFUL or "refused" in taken_for else [_together(alike)]
        )
    ]
    for holding, taken_for in sorted(lines, key=lambda line: line[0].name):
        units = listed(sorted(holding.units), 2)
        yield (
            holding.name,
            taken_for,
            holding.table,
            holding.rows if holding.table and not holding.is_partial else None,
            _span(holding),
            units,
        )


def _together(alike: "list[Holding]") -> "Holding":
    return replace(
        alike[0],
        name=f"{alike[0].name} and {len(alike) - 1:,} more",
        rows=sum(holding.rows for holding in alike),
        days=set().union(*(holding.days for holding in alike)),
        units=set().union(*(holding.units for holding in alike)),
    )


def _span(holding: "Holding") -> str:
    days = holding.days
    return f"{min(days)}..{max(days)} ({len(days):,})" if len(days) > 1 else "".join(map(str, days))
