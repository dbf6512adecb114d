"""`cuadre explain`."""

from pathlib import Path

import click

from cuadre.cli.options import run_option, warehouse_option
from cuadre.errors import UsageError
from cuadre.periods import Month


@click.command("explain")
@click.argument("line_id")
@run_option
@warehouse_option
@click.option("--all", "every_row", is_flag=True, help="List every input row, however many there are.")
def command(line_id: str, run: str | None, warehouse: Path, every_row: bool) -> None:
    """Show a ledger line's formula, values, law and input rows."""
    from cuadre.explain import as_text, explain_lines
    from cuadre.reports.reading import refuse_damaged
    from cuadre.warehouse import Warehouse

    try:
        month = Month.parse(line_id[:7])
    except UsageError:
        raise UsageError(
            f"{line_id!r} is not a line id: take one from the column line_id of the view ledger"
        ) from None
    found = Warehouse(warehouse).find_run(month, run)
    refuse_damaged(found)
    (explanation,) = explain_lines(found, [line_id])
    click.echo(as_text(explanation, None) if every_row else as_text(explanation))
