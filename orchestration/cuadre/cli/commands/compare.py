"""`cuadre compare`"""

from datetime import datetime
from decimal import Decimal
from pathlib import Path

import click

from cuadre.cli.options import format_option, month_argument, run_option, warehouse_option
from cuadre.cli.output import print_result, printable
from cuadre.errors import CuadreError, UsageError
from cuadre.periods import Month
from cuadre.reports.options import overwrite_option, tolerance

_DAY = click.DateTime(["%Y-%m-%d"])


@click.command(
    short_help="Set a run against the operator's statement.", context_settings={"show_default": True}
)
@month_argument
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path), metavar="[PATH]...")
@click.option(
    "--claim", type=click.Path(dir_okay=False, path_type=Path), help="Write a claim workbook (.xlsx)."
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

    PATH is a `statement` table or reganecu files; without it, the statement among the run's inputs is used.
    Differences are classed and ranked by euros. Exits with 1 if there is any.
    """
    from cuadre.reports.compare import Scope, Tolerances, connect_comparison, summary
    from cuadre.reports.compare.differences import DIFFERENCES
    from cuadre.reports.destination import staged
    from cuadre.warehouse import Warehouse

    if claim is not None and claim.suffix.lower() != ".xlsx":
        raise UsageError(f"the claim is an Excel workbook: name it {claim.name}.xlsx")
    found = Warehouse(warehouse).find_run(month, run)
    scope = Scope(participant, component, *(day.date() if day else None for day in (first_day, last_day)))
    tolerances = Tolerances(tolerance_eur, tolerance_quantity, tolerance_price)
    with connect_comparison(found, paths, scope, tolerances) as connection:
        notes = list(summary.caveats(connection))
        if claim is not None:
            from cuadre.reports.compare.claim import write_claim

            with staged(claim, overwrite) as draft:
                write_claim(connection, found, tolerances, draft)
            notes.append(f"Wrote {claim}")
        if output_format == "table":
            summary.print_summary(connection, found)
        else:
            print_result(connection.execute(DIFFERENCES), output_format)
        for note in notes:
            click.echo(printable(note), err=output_format != "table")
        if summary.count_differences(connection):
            raise click.exceptions.Exit(CuadreError.exit_code)
