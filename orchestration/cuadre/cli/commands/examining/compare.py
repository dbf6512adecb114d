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
from cuadre.core.output import command_line, print_result, print_wrapped, printable
from cuadre.core.periods import Month
from cuadre.errors import CuadreError, UsageError

if TYPE_CHECKING:
    import duckdb

    from cuadre.warehouse import Run
    from cuadre.workbench.compare.wording import Wording

_DAY = click.DateTime(["%Y-%m-%d"])
_FILE = click.Path(dir_okay=False, path_type=Path)
_TABLES = (
    *("parts", "causes", "classes", "differences", "assumptions", "not_settled", "segments"),
    *("claims", "follow_up"),
)


@click.command(
    short_help="Set a run against the operator's statement.", context_settings={"show_default": True}
)
@month_argument
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path), metavar="[PATH]...")
@click.option(
    "--claim", type=_FILE, help="Write the claim (.xlsx), and beside it a working paper with all the rest."
)
@click.option("--working-paper", type=_FILE, help="Write the working paper (.xlsx) under this name.")
@click.option("--include", multiple=True, metavar="CAUSE", help="Add this cause to the claim. Repeatable.")
@click.option("--exclude", multiple=True, metavar="CAUSE", help="Drop this cause from the claim. Repeatable.")
@click.option(
    "--lang",
    type=click.Choice(["en", "es"]),
    default="en",
    help="The language of the claim and the summary. Red Eléctrica must receive it in Spanish.",
)
@click.option(
    "--since",
    metavar="EARLIER",
    help="Follow up this statement, and not the claims sent: its file, its name (C2), or its run.",
)
@click.option(
    "--show",
    type=click.Choice(_TABLES),
    metavar="TABLE",
    help=f"Print one table in full: {', '.join(_TABLES)}. CSV and JSON print `differences` by default.",
)
@click.option(
    "--tolerance-eur", default="0", callback=tolerance, metavar="EUR", help="List only larger differences."
)
@click.option(
    "--tolerance-quantity",
    default="0.001",
    callback=tolerance,
    metavar="MWH",
    help="Quantities this close, for each ledger line, count as equal.",
)
@click.option(
    "--tolerance-price",
    default="0.01",
    callback=tolerance,
    metavar="EUR",
    help="Prices this close count as equal.",
)
@click.option(
    "--participant", multiple=True, metavar="CODE", help="Also compare all this participant's units."
)
@click.option("--component", multiple=True, metavar="NAME", help="Compare only this component. Repeatable.")
@click.option("--from", "first_day", type=_DAY, metavar="YYYY-MM-DD", help="The first day to compare.")
@click.option("--to", "last_day", type=_DAY, metavar="YYYY-MM-DD", help="The last day to compare.")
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
    lang: str,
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
    from cuadre.workbench.compare.wording import Wording
    from cuadre.workbench.figures.statement import has_claim
    from cuadre.workbench.reading import run_name

    for book in (claim, working_paper):
        if book is not None and book.suffix.lower() != ".xlsx":
            raise UsageError(f"it is written as an Excel workbook: name it {book.name}.xlsx")
    if claim is not None and working_paper is not None and claim.resolve() == working_paper.resolve():
        raise UsageError("the working paper is not sent with the claim: give it another name")
    store, words = Warehouse(warehouse), Wording(lang)
    found = store.find_run(month, run)
    earlier = None if since is None else find_earlier(store, found, since)
    scope = Scope(participant, component, *(day.date() if day else None for day in (first_day, last_day)))
    tolerances = Tolerances(tolerance_eur, tolerance_quantity, tolerance_price)
    choices = Choices(include, exclude)
    with connect_comparison(found, paths, scope, tolerances, earlier, choices) as connection:
        if show == "follow_up" and not has_table(connection, show):
            raise UsageError(
                "a follow-up needs a claim that was sent, or an earlier statement. Run `cuadre claim "
                f"{month} --sent`, or add --since, such as --since C2"
            )
        if show == "claims" and not has_table(connection, "followed_claims"):
            raise UsageError(
                f"no claim on this statement or an earlier one is recorded: cuadre claim {month} --sent"
            )
        is_agreed = summary.is_agreed(connection)
        notes = list(summary.caveats(connection, words))
        if claim or working_paper:
            notes += _write_books(connection, found, claim, working_paper, words, overwrite)
        try:
            if (scope, tolerances, choices) == (Scope(), Tolerances(), Choices()) and not found.what_if:
                record_comparison(connection, store, found)
            if claim:
                record_written_claim(connection, store, found, claim)
                sending = command_line("claim", month, "--sent", warehouse=warehouse)
                notes += [words.say("text.record_sending", command=sending)] if has_claim(connection) else []
        except OSError as error:
            notes.append(words.say("text.not_recorded", reason=error.strerror))
        else:
            store.refresh()
        is_summary = show is None and output_format == "table"
        if is_summary:
            name = found.run_id if words.is_spanish else run_name(found)
            click.echo(printable(words.say("text.heading", month=found.month, run=name)))
            _print_sections(connection, words)
            click.echo()
        else:
            table = show or ("differences" if since is None else "follow_up")
            print_result(connection.execute(TABLES[table]), output_format)
        for note in [summary.verdict(connection, words), *notes]:
            click.echo(printable(note), err=not is_summary)
        if not is_agreed:
            raise click.exceptions.Exit(CuadreError.exit_code)


def _write_books(
    connection: "duckdb.DuckDBPyConnection",
    run: "Run",
    claim: Path | None,
    paper: Path | None,
    words: "Wording",
    overwrite: bool,
) -> Iterator[str]:
    from cuadre.workbench.compare.claim import write_claim
    from cuadre.workbench.compare.working_paper import write_working_paper
    from cuadre.workbench.destination import refuse_existing, staged

    if paper is not None:
        refuse_existing(paper, overwrite)
    elif claim is not None:
        paper = claim.with_stem(f"{claim.stem}-{words.say('text.working_paper')}")
    for path, write in [(claim, write_claim), (paper, write_working_paper)]:
        if path is None:
            continue
        # A working paper that the user did not name is no reason to fail.
        if path is paper and path.exists() and not overwrite:
            yield words.say("text.kept", path=path)
            continue
        with staged(path, overwrite) as draft:
            write(connection, run, draft, words.lang)
        yield words.say("text.wrote", path=path)


def _print_sections(connection: "duckdb.DuckDBPyConnection", words: "Wording") -> None:
    from cuadre.workbench.compare.summary import sections, setting_to_paste

    for section in sections(connection, words):
        click.echo(f"\n{section.title}")
        print_wrapped(section.columns, section.rows, words.cell)
        if section.more:
            click.echo("  " + words.say("text.more", count=len(section.rows), name=section.name))
    if setting := setting_to_paste(connection):
        click.echo("\n".join(["", words.say("text.paste"), "", *map(printable, setting.split("\n"))]))
