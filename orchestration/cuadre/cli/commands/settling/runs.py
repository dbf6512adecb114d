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

    settled_at is in UTC, and settled_local is the time in Madrid. gap_count is the number of lines that have
    no amount, which every total of the run leaves out.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.figures.totals import gap_count
    from cuadre.workbench.reading import has_whole_ledger

    store = Warehouse(warehouse)
    gaps = ", ".join(
        f"({literal(run.run_id)}, {gap_count(run)})" for run in store.runs(month) if has_whole_ledger(run)
    )
    query = f"""
        select month, run_id, label, is_latest, provisional, what_if, edition, scope, line_count,
            date_trunc('second', settled_at) as settled_at,
            date_trunc('second', runs.settled_at at time zone 'UTC' at time zone {literal(TIME_ZONE)})
                as settled_local,
            gap_count, array_to_string(skipped_services, ' ') as skipped_services
        from runs left join (values {gaps or "(null, 0)"}) as gaps (run_id, gap_count) using (run_id)
        where month = coalesce({literal(month)}, month)
        order by month, runs.settled_at, run_id
    """
    with store.connect() as connection:
        print_result(connection.execute(query), output_format)
