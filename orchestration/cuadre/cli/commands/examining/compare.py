"""`cuadre compare`"""

from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import format_option, month_argument, run_option, warehouse_option
from cuadre.cli.report_options import overwrite_option, tolerance
from cuadre.core.output import print_result, printable
from cuadre.core.periods import Month
from cuadre.errors import CuadreError, UsageError

if TYPE_CHECKING:
    import duckdb

    from cuadre.workbench.compare.wording import Wording

_DAY = click.DateTime(["%Y-%m-%d"])
_TABLES = ("parts", "causes", "classes", "differences", "assumptions", "not_settled", "segments", "follow_up")


@click.command(
    short_help="Set a run against the operator's statement.", context_settings={"show_default": True}
)
@month_argument
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path), metavar="[PATH]...")
@click.option(
    "--claim", type=click.Path(dir_okay=False, path_type=Path), help="Write a claim workbook (.xlsx)."
)
@click.option(
    "--lang",
    type=click.Choice(["en", "es"]),
    default="en",
    help="The language of the claim and the summary. Red Eléctrica must receive it in Spanish.",
)
@click.option(
    "--since",
    metavar="EARLIER",
    help="Follow a claim up: the earlier statement's file, its name (C2), or the run that holds it.",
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
    """Set a run against the operator's statement, for the units that the statement names.

    PATH is Red Eléctrica's zip, its reganecu files or a `statement` table. Without it, the statement among
    the run's inputs is used. Differences are grouped by their likely cause. What Cuadre does not settle is
    listed apart, and never claimed.

    Exits with 1 if there is a difference, or if nothing could be compared.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.compare import Scope, Tolerances, connect_comparison, find_earlier, summary
    from cuadre.workbench.compare.deadline import deadlines
    from cuadre.workbench.compare.tables import TABLES
    from cuadre.workbench.compare.wording import Wording
    from cuadre.workbench.destination import staged
    from cuadre.workbench.reading import run_name

    if claim is not None and claim.suffix.lower() != ".xlsx":
        raise UsageError(f"the claim is an Excel workbook: name it {claim.name}.xlsx")
    if show == "follow_up" and since is None:
        raise UsageError("a follow-up needs the earlier statement: add --since, such as --since C2")
    store, words = Warehouse(warehouse), Wording(lang)
    found = store.find_run(month, run)
    earlier = None if since is None else find_earlier(store, found, since)
    scope = Scope(participant, component, *(day.date() if day else None for day in (first_day, last_day)))
    tolerances = Tolerances(tolerance_eur, tolerance_quantity, tolerance_price)
    with connect_comparison(found, paths, scope, tolerances, earlier) as connection:
        is_agreed = summary.is_agreed(connection)
        notes = [*summary.caveats(connection, words), *([] if is_agreed else deadlines(connection, words))]
        if claim is not None:
            from cuadre.workbench.compare.claim import write_claim

            with staged(claim, overwrite) as draft:
                write_claim(connection, found, tolerances, draft, lang)
            notes.append(words.say("text.wrote", path=claim))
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


def _print_sections(connection: "duckdb.DuckDBPyConnection", words: "Wording") -> None:
    from cuadre.workbench.compare.segments import setting_to_paste
    from cuadre.workbench.compare.summary import sections
    from cuadre.workbench.terminal import print_wrapped

    for section in sections(connection, words):
        click.echo(f"\n{section.title}")
        print_wrapped(section.columns, section.rows, words.cell)
        if section.more:
            click.echo("  " + words.say("text.more", count=len(section.rows), name=section.name))
    if setting := setting_to_paste(connection):
        click.echo("\n".join(["", words.say("text.paste"), "", *map(printable, setting.split("\n"))]))
