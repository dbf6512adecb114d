"""`cuadre runs`"""

from pathlib import Path

import click

from cuadre.cli.options import MONTH, format_option, warehouse_option
from cuadre.cli.output import print_result
from cuadre.periods import Month
from cuadre.sqltext import literal


@click.command(short_help="List the published runs.")
@click.argument("month", type=MONTH, required=False)
@warehouse_option
@format_option
def command(month: Month | None, warehouse: Path, output_format: str) -> None:
    """List the published runs, of every month or of MONTH, oldest first. Times are in UTC."""
    from cuadre.warehouse import Warehouse

    query = f"""
        select month, run_id, label, is_latest, provisional, what_if, edition, scope, line_count,
            date_trunc('second', settled_at) as settled_at
        from runs
        where month = coalesce({literal(month)}, month)
        order by month, runs.settled_at, run_id
    """
    with Warehouse(warehouse).connect() as connection:
        print_result(connection.execute(query), output_format)
