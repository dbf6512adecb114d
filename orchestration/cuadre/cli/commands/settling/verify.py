"""`cuadre verify`"""

from pathlib import Path

import click

from cuadre.cli.options import memory_option, month_argument, run_option, warehouse_option
from cuadre.cli.summary import StepPrinter
from cuadre.core.periods import Month
from cuadre.errors import SCREENFUL, CuadreError


@click.command(short_help="Check a run's hashes and settle it again.")
@month_argument
@run_option
@warehouse_option
@memory_option
def command(month: Month, run: str | None, warehouse: Path, memory: int) -> None:
    """Check a run's hashes, settle it again from its stored inputs, and compare every result.

    Exits with 1 on any damage or difference. Writes nothing into the warehouse.
    """
    from cuadre.pipeline.verify import verify_run, version_note
    from cuadre.warehouse import Warehouse

    found = Warehouse(warehouse).find_run(month, run)
    faults = verify_run(found, memory, StepPrinter())
    if note := version_note(found):
        click.echo(note, err=True)
    if faults:
        lines = [f"  {fault}" for fault in faults[:SCREENFUL]]
        if hidden := faults[SCREENFUL:]:
            lines.append(f"  ... and {len(hidden)} more")
        raise CuadreError("\n".join([f"Run {found.run_id} of {month} fails verification:", *lines]))
    click.echo(
        f"Run {found.run_id} of {month} is verified: its files are whole, and it settles the same again."
    )
