"""`cuadre runs`"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import MONTH, format_option, warehouse_option
from cuadre.core.output import print_result, print_table, printable
from cuadre.core.periods import TIME_ZONE, Month
from cuadre.core.sqltext import literal
from cuadre.messages import _

if TYPE_CHECKING:
    from cuadre.workbench.reading import Record


@click.command(short_help="List the published runs.")
@click.argument("month", type=MONTH, required=False)
@warehouse_option
@format_option
def command(month: Month | None, warehouse: Path, output_format: str) -> None:
    """List the published runs, of every month or of MONTH, oldest first.

    An earlier run of Red Eléctrica is listed before a later one. A gap is a line that has no amount, which
    every total of the run leaves out. In CSV and JSON, settled_at is in UTC and settled_local in Madrid time.

    Without MONTH, the table has the years of the last twelve settled months. CSV and JSON have every year.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.warehouse.history import recent_years
    from cuadre.workbench.figures.totals import gap_count
    from cuadre.workbench.reading import has_whole_ledger, records

    store = Warehouse(warehouse).snapshot()
    runs = store.runs(month)
    years = recent_years(run.month for run in runs)
    listed = [run for run in runs if output_format != "table" or run.month[:4] in years]
    gaps = ", ".join(
        f"({literal(run.run_id)}, {gap_count(run)})"
        for run in listed
        if run.provisional and has_whole_ledger(run)
    )
    months = ", ".join(map(literal, sorted({run.month for run in listed}) or [""]))
    shown = f"month in ({months})"
    query = f"""
        select month, run_id, label, is_latest, provisional, what_if, edition, scope, line_count,
            date_trunc('second', settled_at) as settled_at,
            date_trunc('second', runs.settled_at at time zone 'UTC' at time zone {literal(TIME_ZONE)})
                as settled_local,
            case when provisional then gap_count when damage is null then 0 end as gap_count,
            array_to_string(skipped_services, ' ') as skipped_services, settlement_run
        from runs left join (values {gaps or "(null, 0)"}) as gaps (run_id, gap_count) using (run_id)
        where {shown}
        order by month, sequence
    """
    # This checks each month's latest ledger. Checking every file is the work of `cuadre verify`.
    with store.connect(f"from ledger where {shown}") as connection:
        if output_format == "table":
            _print_runs(records(connection, query))
        else:
            print_result(connection.execute(query), output_format)
        notices = connection.execute(f"select damage from runs where damage is not null and {shown}")
        for notice in store.damage_quoted("\n".join(text for (text,) in notices.fetchall())):
            click.echo(printable(notice.translated()), err=True)
    if len(listed) < len(runs):
        hint = _("The years before {year} are left out. Name a month, or add --format csv.", year=years[0])
        click.echo(hint, err=True)


def _print_runs(rows: list["Record"]) -> None:
    from cuadre.workbench.clock import moment

    columns = {
        **{"month": _("month"), "run_id": _("run"), "label": _("label"), "settlement_run": _("statement")},
        **{"line_count": _("lines"), "gap_count": _("gaps")},
    }
    cells = [
        [*(row[column] for column in columns), moment(row["settled_at"].replace(second=0)), _marks(row)]
        for row in rows
    ]
    print_table([*columns.values(), _("settled (Madrid)"), _("note")], cells, thousands=True)


def _marks(row: "Record") -> str:
    marks = [
        row["is_latest"] and _("latest run"),
        row["provisional"] and _("provisional"),
        row["what_if"] and _("what-if"),
        row["skipped_services"] and _("skips {services}", services=row["skipped_services"]),
    ]
    return ", ".join(filter(None, marks))
