"""`cuadre remove`"""

from pathlib import Path

import click

from cuadre.cli.options import month_argument, warehouse_option
from cuadre.core.output import printable
from cuadre.core.periods import Month
from cuadre.messages import _


@click.command(short_help="Take a run out of the warehouse, and record that.")
@month_argument
@click.argument("run")
@click.option("--reason", metavar="TEXT", help="Why, for the register.")
@warehouse_option
def command(month: Month, run: str, reason: str | None, warehouse: Path) -> None:
    """Take RUN, an id or a label, out of the warehouse, and record that in the register.

    Its files move to the warehouse's folder `removed`. If it was the month's latest run, the one before it
    becomes the latest.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.warehouse.upkeep import remove_run
    from cuadre.workbench.reading import run_name

    store = Warehouse(warehouse)
    found = store.find_run(month, run)
    kept = remove_run(store, found, reason)
    click.echo(_("Run {run} of {month} is removed.", run=run_name(found), month=month))
    if kept:
        note = _("Its files are in {folder}. Delete that folder when you no longer need them.", folder=kept)
        click.echo(printable(note))
    if latest := store.latest_runs().get(str(month)):
        click.echo(_("The latest run of {month} is {run}.", month=month, run=run_name(latest)))
    else:
        click.echo(_("{month} has no latest run.", month=month))
