"""`cuadre serve` starts the web workbench."""

from pathlib import Path

import click

from cuadre.cli.language import typed_language
from cuadre.cli.options import warehouse_option
from cuadre.messages import _


@click.command(short_help="Browse the warehouse, from a year's total to an input row.")
@warehouse_option
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8144,
    show_default=True,
    metavar="N",
    help="The port to listen on. With 0, any free one.",
)
def command(warehouse: Path, port: int) -> None:
    """Start the web workbench: months, units, days and lines, with the statement, findings and runs.

    It only reads, and only this machine can open it. A new run shows on the next page that you open.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.web.server import serve

    if not (warehouse / "runs").is_dir():
        click.echo(
            _("{folder} has no run yet. Make one with: cuadre settle MONTH PATH", folder=warehouse), err=True
        )
    serve(Warehouse(warehouse), port, click.echo, typed_language())
