"""`cuadre demo`"""

import shutil
from pathlib import Path

import click

from cuadre.cli.options import warehouse_option
from cuadre.cli.summary import StepPrinter, headline, print_summary
from cuadre.core.output import command_line
from cuadre.core.periods import Month
from cuadre.core.resources import DATA_DIR
from cuadre.errors import UsageError
from cuadre.messages import Message, _, translated

PARTY_MONTH, SYSTEM_MONTH = Month(2025, 11), Month(2024, 4)
_FOLDERS = {PARTY_MONTH: "demo_party", SYSTEM_MONTH: "demo"}


@click.command(short_help="Settle the two synthetic months that come with Cuadre.")
@warehouse_option
@click.option(
    "--copy-to",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Only copy the demo's files into this new folder, to look at and change.",
)
def command(warehouse: Path, copy_to: Path | None) -> None:
    """Settle the two synthetic months that come with Cuadre.

    November 2025 is one party's month, with Red Eléctrica's statement and three errors in it to find.
    April 2024 is a small whole system, with its offers and telemetry.
    """
    if copy_to is not None:
        _copy(copy_to, warehouse)
        return
    from cuadre.pipeline.month import settle_month
    from cuadre.pipeline.request import Request
    from cuadre.warehouse import Warehouse
    from cuadre.warehouse.company import refuse_mixing

    refuse_mixing(Warehouse(warehouse).runs(), demo=True)
    click.echo(_("The demo months are synthetic: their units, prices and amounts are made up."), err=True)
    party, system = (
        settle_month(Request(month, (DATA_DIR / folder,), warehouse), StepPrinter(f"{month}: "))
        for month, folder in _FOLDERS.items()
    )
    print_summary(party, warehouse)
    click.echo("\n" + _("The other demo month is a small whole system."))
    click.echo(translated(headline(system)))


def _copy(target: Path, warehouse: Path) -> None:
    if target.is_dir() and any(target.iterdir()):
        raise UsageError(Message("{folder} is not empty: name a new folder", folder=target))
    shutil.copytree(DATA_DIR, target, dirs_exist_ok=True)
    click.echo(_("Copied. Next:"))
    for month, folder in _FOLDERS.items():
        click.echo(f"  {command_line('settle', month, target / folder, warehouse=warehouse)}")
