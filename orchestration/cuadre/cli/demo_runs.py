"""Warns of synthetic runs that share a warehouse with real ones, where the views would add them up."""

from pathlib import Path

import click
import duckdb

from cuadre.core.output import command_line, printable
from cuadre.warehouse import Warehouse

# The units give away a changed copy of the demo too, and no real unit's code is like theirs.
_DEMO_RUNS = (
    "select run_id from stored_inputs.units group by run_id having bool_and(starts_with(unit, 'DEMO-'))"
)


def warn_of_demo_runs(path: Path) -> None:
    warehouse = Warehouse(path)
    runs = warehouse.runs()
    if len(runs) < 2:
        return
    try:
        with warehouse.connect() as connection:
            demo_ids = {run_id for (run_id,) in connection.execute(_DEMO_RUNS).fetchall()}
    except (OSError, duckdb.Error):
        return  # another run is damaged, which is no failure of this settlement; `verify` names it
    own_months = {run.month for run in runs if run.run_id not in demo_ids}
    if not (demo_ids and own_months):
        return
    lines = [
        "",
        "WARNING: this warehouse holds synthetic demo runs beside your own, and the views add them up.",
    ]
    lines += [
        f"The latest run of {month} is the demo's, and it hides yours."
        for month, run in warehouse.latest_runs().items()
        if run.run_id in demo_ids and month in own_months
    ]
    lines.append(
        f"To remove the demo, delete these folders and then run: {command_line('runs', warehouse=path)}"
    )
    lines += [f"  {run.path}" for run in runs if run.run_id in demo_ids]
    click.echo("\n".join(map(printable, lines)), err=True)
