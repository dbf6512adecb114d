"""`cuadre explain` shows how one ledger line was worked out."""

from pathlib import Path

import click

from cuadre.cli.options import run_option, warehouse_option


@click.command("explain")
@click.argument("line_id")
@run_option
@warehouse_option
@click.option(
    "--all", "everything", is_flag=True, help="Add every value, the text of each reading and every input row."
)
def command(line_id: str, run: str | None, warehouse: Path, everything: bool) -> None:
    """Show a ledger line's formula, law, assumptions and main input rows."""
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.explain import as_text, explain_lines, month_of_line
    from cuadre.workbench.reading import refuse_damaged

    found = Warehouse(warehouse).find_run(month_of_line(line_id), run)
    refuse_damaged(found)
    (explanation,) = explain_lines(found, [line_id])
    click.echo(as_text(explanation, everything))
