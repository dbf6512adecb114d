"""`cuadre diff` shows what changed between two runs of a month."""

from pathlib import Path

import click

from cuadre.cli.options import format_option, month_argument, warehouse_option
from cuadre.core.output import print_result, printable
from cuadre.core.periods import Month


@click.command(short_help="Show what changed between two runs, and why.")
@month_argument
@click.argument("runs", nargs=-1, metavar="[OLD NEW]")
@click.option(
    "--show",
    type=click.Choice(["units", "participants", "lines", "inputs"]),
    help="Print one table in full instead of the summary. CSV and JSON print `units` by default.",
)
@format_option
@warehouse_option
def command(
    month: Month, runs: tuple[str, ...], show: str | None, output_format: str, warehouse: Path
) -> None:
    """Show what changed between two runs of MONTH: the amount to invoice, by unit and component, and the
    input rows and settings that changed.

    OLD and NEW are run ids or labels. By default they are the last two runs that are not what-ifs. In
    whichever order they are named, an amount is the later run less the earlier.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.diff import TABLES, connect_diff, in_order, pick_runs
    from cuadre.workbench.diff.summary import print_pair, print_summary, print_whole

    store = Warehouse(warehouse)
    old, new, notice = in_order(store.runs(month), *pick_runs(store, month, runs))
    if notice:
        click.echo(printable(notice), err=True)
    with connect_diff(old, new) as connection:
        if output_format != "table":
            print_result(connection.execute(TABLES[show or "units"]), output_format)
            return
        print_pair(old, new)
        if show is None:
            print_summary(connection, old, new)
        else:
            print_whole(connection, show)
