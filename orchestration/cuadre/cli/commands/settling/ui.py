"""`cuadre ui`"""

from pathlib import Path

import click

from cuadre.cli.options import MONTH, warehouse_option
from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import Message, _


@click.command(short_help="Open the asset graph in Dagster, and watch an input folder.")
@click.argument("inputs", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--month", type=MONTH, help="INPUTS holds the files of this one month.")
@warehouse_option
@click.option("--port", type=click.IntRange(1, 65535), default=3000, show_default=True)
def command(inputs: Path | None, month: Month | None, warehouse: Path, port: int) -> None:
    """Start Dagster's web interface, for this machine only. Ctrl-C stops it.

    INPUTS holds a folder for each month, named YYYY-MM. A month is settled whenever its folder changes.
    """
    from cuadre.pipeline.ui.server import serve
    from cuadre.pipeline.ui.watched import Watched

    if month is not None and inputs is None:
        raise UsageError(Message("--month says which month INPUTS holds: name that folder too"))
    watched = Watched(
        str(warehouse.resolve()), str(inputs.resolve()) if inputs else None, str(month) if month else None
    )
    if inputs is not None and not watched.folders():
        click.echo(
            _(
                "{folder} has no folder named YYYY-MM yet. If it holds one month's files, add --month.",
                folder=inputs,
            ),
            err=True,
        )
    serve(watched, port, click.echo)
