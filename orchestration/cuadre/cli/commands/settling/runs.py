"""`cuadre runs`"""

from pathlib import Path

import click

from cuadre.cli.options import MONTH, format_option, warehouse_option
from cuadre.core.output import print_result
from cuadre.core.periods import TIME_ZONE, Month
from cuadre.core.sqltext import literal


@click.command(short_help="List the published runs.")
@click.argument("month", type=MONTH, required=False)
@warehouse_option
@format_option
def command(month: Month | None, warehouse: Path, output_format: str) -> None:
    """List the published runs, of every month or of MONTH, oldest first.

    settled_at is in UTC, and settled_local is the time in Madrid.
    """
    from cuadre.warehouse import Warehouse

    query = f"""
        select month, run_id, label, is_latest, provisional, what_if, edition, scope, line_count,
            date_trunc('second', settled_at) as settled_at,
            date_trunc('second', runs.settled_at at time zone 'UTC' at time zone {literal(TIME_ZONE)})
                as settled_local
        from runs
        where month = coalesce({literal(month)}, month)
        order by month, runs.settled_at, run_id
    """
    with Warehouse(warehouse).connect() as connection:
        print_result(connection.execute(query), output_format)
