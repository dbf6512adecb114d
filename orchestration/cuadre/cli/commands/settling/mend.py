"""`cuadre mend`"""

from pathlib import Path

import click

from cuadre.cli.options import warehouse_option
from cuadre.messages import _


@click.command(short_help="Register the runs that the register lacks.")
@warehouse_option
def command(warehouse: Path) -> None:
    """Register the runs that the register lacks, and go on without the entries that are lost or changed.

    What a lost entry said is not recovered, so restore the register from a backup if you have one. This also
    gives a warehouse of an earlier release its register.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.warehouse.register import MENDED
    from cuadre.warehouse.upkeep import mend
    from cuadre.workbench.reading import run_name

    store = Warehouse(warehouse)
    store.require()
    written = mend(store)
    for entry in written:
        if entry.kind == MENDED:
            click.echo(_("Entry {number} is now recorded as lost.", number=entry.number))
        else:
            click.echo(_("Run {run} of {month} is registered.", run=entry.facts["run_id"], month=entry.month))
    if not written:
        click.echo(_("The register needs no mending."))
        return
    click.echo(_("Check that each month's latest run is the right one:"))
    for month, run in store.latest_runs().items():
        click.echo(f"  {month}  {run_name(run)}")
