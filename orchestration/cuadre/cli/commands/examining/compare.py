"""`cuadre compare` sets a run against the operator's statement, and writes the claim."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import (
    format_option,
    month_argument,
    overwrite_option,
    run_option,
    tolerance,
    warehouse_option,
)
from cuadre.core.os_errors import reason
from cuadre.core.output import command_line, print_result, print_wrapped, printable
from cuadre.core.periods import Month
from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message, _

if TYPE_CHECKING:
    import duckdb

    from cuadre.warehouse import Run

_DAY = click.DateTime(["%Y-%m-%d"])
_FILE = click.Path(dir_okay=False, path_type=Path)
_TABLES = (
    *("parts", "causes", "classes", "differences", "assumptions", "not_settled", "segments"),
    *("claims", "follow_up"),
)


@click.command(
    short_help=Message("Set a run against the operator's statement."), context_settings={"show_default": True}
)
@month_argument
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path), metavar="[PATH]...")
@click.option(
    "--claim",
    type=_FILE,
    help=Message(
        "Write the claim (.xlsx), and beside it a working paper with all the rest. "
        "Red Eléctrica must receive it in Spanish: --lang es."
    ),
)
@click.option("--working-paper", type=_FILE, help=Message("Write the working paper (.xlsx) under this name."))
@click.option(
    "--include", multiple=True, metavar="CAUSE", help=Message("Add this cause to the claim. Repeatable.")
)
@click.option(
    "--exclude", multiple=True, metavar="CAUSE", help=Message("Drop this cause from the claim. Repeatable.")
)
@click.option(
    "--since",
    metavar="EARLIER",
    help=Message("Follow up this statement, and not the claims sent: its file, its name (C2), or its run."),
)
@click.option(
    "--show",
    type=click.Choice(_TABLES),
    metavar="TABLE",
    help=Message(
        "Print one table in full: {tables}. CSV and JSON print `differences` by default.",
        tables=", ".join(_TABLES),
    ),
)
@click.option(
    "--tolerance-eur",
    default="0",
    callback=tolerance,
    metavar="EUR",
    help=Message("List only larger differences."),
)
@click.option(
    "--tolerance-quantity",
    default="0.001",
    callback=tolerance,
    metavar="MWH",
    help=Message("Quantities this close, for each ledger line, count as equal."),
)
@click.option(
    "--tolerance-price",
    default="0.01",
    callback=tolerance,
    metavar="EUR",
    help=Message("Prices this close count as equal."),
)
@click.option(
    "--participant", multiple=True, metavar="CODE", help=Message("Also compare all this participant's units.")
)
@click.option(
    "--component", multiple=True, metavar="NAME", help=Message("Compare only this component. Repeatable.")
)
@click.option(
    "--from", "first_day", type=_DAY, metavar="YYYY-MM-DD", help=Message("The first day to compare.")
)
@click.option("--to", "last_day", type=_DAY, metavar="YYYY-MM-DD", help=Message("The last day to compare."))
@run_option
@format_option
@overwrite_option
@warehouse_option
def command(
    month: Month,
    paths: tuple[Path, ...],
    claim: Path | None,
    working_paper: Path | None,
    include: tuple[str, ...],
    exclude: tuple[str, ...],
    since: str | None,
    show: str | None,
    tolerance_eur: Decimal,
    tolerance_quantity: Decimal,
    tolerance_price: Decimal,
    participant: tuple[str, ...],
    component: tuple[str, ...],
    first_day: datetime | None,
    last_day: datetime | None,
    run: str | None,
    output_format: str,
    overwrite: bool,
    warehouse: Path,
) -> None:
    """Set a run against the operator's statement, for all the units of the statement's BRP.

    PATH is Red Eléctrica's zip, its reganecu files or a `statement` table. Without it, the statement among
    the run's inputs is used. Differences are grouped by their cause. A cause is claimed only if the
    published prices prove it or your records support it. Any other is open. If a claim was recorded as sent,
    it also says what is repaid, what stands and what is new.

    Exits with 1 if there is a difference, or if nothing could be compared.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.compare import Choices, Scope, Tolerances, connect_comparison, find_earlier, summary
    from cuadre.workbench.compare.recording import has_table, record_comparison, record_written_claim
    from cuadre.workbench.compare.tables import TABLES
    from cuadre.workbench.figures.statement import has_claim
    from cuadre.workbench.reading import run_name

    for book in (claim, working_paper):
        if book is not None and book.suffix.lower() != ".xlsx":
            raise UsageError(
                Message("it is written as an Excel workbook: name it {name}.xlsx", name=book.name)
            )
    if claim is not None and working_paper is not None and claim.resolve() == working_paper.resolve():
        raise UsageError(Message("the working paper is not sent with the claim: give it another name"))
    store = Warehouse(warehouse)
    found = store.find_run(month, run)
    earlier = None if since is None else find_earlier(store, found, since)
    scope = Scope(participant, component, *(day.date() if day else None for day in (first_day, last_day)))
    tolerances = Tolerances(tolerance_eur, tolerance_quantity, tolerance_price)
    choices = Choices(include, exclude)
    with connect_comparison(found, paths, scope, tolerances, earlier, choices) as connection:
        if show == "follow_up" and not has_table(connection, show):
            raise UsageError(
                Message(
                    "a follow-up needs a claim that was sent, or an earlier statement. Run `cuadre claim "
                    "{month} --sent`, or add --since, such as --since C2",
                    month=month,
                )
            )
        if show == "claims" and not has_table(connection, "followed_claims"):
            raise UsageError(
                Message(
                    "no claim on this statement or an earlier one is recorded: cuadre claim {month} --sent",
                    month=month,
                )
            )
        is_agreed = summary.is_agreed(connection)
        notes = list(summary.caveats(connection))
        if claim or working_paper:
            notes += _write_books(connection, found, claim, working_paper, overwrite)
        try:
            if (scope, tolerances, choices) == (Scope(), Tolerances(), Choices()) and not found.what_if:
                record_comparison(connection, store, found)
            if claim:
                record_written_claim(connection, store, found, claim)
                sending = command_line("claim", month, "--sent", warehouse=warehouse)
                if has_claim(connection):
                    notes.append(_("When you send the claim, record it: {command}", command=sending))
        except OSError as error:
            notes.append(
                _(
                    "This was not recorded in the warehouse, so `cuadre position` and `cuadre claim` "
                    "will not know of it: {reason}",
                    reason=reason(error),
                )
            )
        else:
            store.refresh()
        is_summary = show is None and output_format == "table"
        if is_summary:
            heading = _("{month}: run {run} against the statement", month=found.month, run=run_name(found))
            click.echo(printable(heading))
            _print_sections(connection)
            click.echo()
        else:
            table = show or ("differences" if since is None else "follow_up")
            print_result(connection.execute(TABLES[table]), output_format)
        for note in [summary.verdict(connection), *notes]:
            click.echo(printable(note), err=not is_summary)
        if not is_agreed:
            raise click.exceptions.Exit(CuadreError.exit_code)


def _write_books(
    connection: "duckdb.DuckDBPyConnection",
    run: "Run",
    claim: Path | None,
    paper: Path | None,
    overwrite: bool,
) -> Iterator[str]:
    from cuadre.workbench.compare.claim import language_warning, write_claim
    from cuadre.workbench.compare.working_paper import write_working_paper
    from cuadre.workbench.destination import refuse_existing, staged

    if paper is not None:
        refuse_existing(paper, overwrite)
    elif claim is not None:
        paper = claim.with_stem(_("{claim}-working-paper", claim=claim.stem))
    for path, write in [(claim, write_claim), (paper, write_working_paper)]:
        if path is None:
            continue
        # A working paper that the user did not name is no reason to fail.
        if path is paper and path.exists() and not overwrite:
            yield _(
                "{path} exists and was left as it was. To write the working paper again, add --overwrite.",
                path=path,
            )
            continue
        with staged(path, overwrite) as draft:
            write(connection, run, draft)
        yield _("Wrote {path}", path=path)
    if claim is not None and (warning := language_warning()):
        yield warning


def _print_sections(connection: "duckdb.DuckDBPyConnection") -> None:
    from cuadre.workbench.compare.sections import sections
    from cuadre.workbench.compare.summary import setting_to_paste

    for section in sections(connection):
        click.echo(f"\n{section.layout.title.translated()}")
        print_wrapped(section.headings, section.cells)
        if section.more:
            click.echo(
                "  "
                + _(
                    "... the first {count}; --show {name} gives all",
                    count=len(section.rows),
                    name=section.name,
                )
            )
    if setting := setting_to_paste(connection):
        advice = _(
            "If the proposals are right, paste this into cuadre.toml. "
            "Then settle again, or name that file after the month:"
        )
        click.echo("\n".join(["", advice, "", *map(printable, setting.split("\n"))]))
