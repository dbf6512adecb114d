"""`cuadre demo`"""

import shutil
from pathlib import Path

import click

from cuadre.cli.options import warehouse_option
from cuadre.cli.output import command_line
from cuadre.cli.summary import StepPrinter, print_summary
from cuadre.errors import UsageError
from cuadre.periods import Month
from cuadre.resources import DATA_DIR

DEMO_MONTH = Month(2024, 4)


@click.command(short_help="Settle the synthetic month that comes with Cuadre.")
@warehouse_option
@click.option(
    "--copy-to",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Only copy the demo's files into this new folder, to look at and change.",
)
def command(warehouse: Path, copy_to: Path | None) -> None:
    """Settle the synthetic month that comes with Cuadre, April 2024."""
    from cuadre.settlement.month import settle_month
    from cuadre.settlement.request import Request

    if copy_to is None:
        click.echo("The demo month is synthetic: its units, prices and amounts are made up.", err=True)
        print_summary(
            settle_month(Request(DEMO_MONTH, (DATA_DIR / "demo",), warehouse), StepPrinter()), warehouse
        )
        return
    if copy_to.is_dir() and any(copy_to.iterdir()):
        raise UsageError(f"{copy_to} is not empty: name a new folder")
    shutil.copytree(DATA_DIR, copy_to, dirs_exist_ok=True)
    click.echo(
        f"Copied. Next:\n  {command_line('settle', DEMO_MONTH, copy_to / 'demo', warehouse=warehouse)}"
    )
