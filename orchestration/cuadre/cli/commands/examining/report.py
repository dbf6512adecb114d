"""`cuadre report` writes a month's report as one HTML page."""

from pathlib import Path

import click

from cuadre.cli.options import month_argument, overwrite_option, run_option, warehouse_option
from cuadre.core.periods import Month


@click.command(short_help="Write a month's report as one offline HTML page.")
@month_argument
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The page to write. By default cuadre-MONTH.html, here.",
)
@click.option(
    "--units",
    "most_units",
    type=click.IntRange(min=1),
    default=30,
    show_default=True,
    metavar="N",
    help="Chart this many units: those that deviated most.",
)
@click.option("--unit", "units", multiple=True, metavar="CODE", help="Chart this unit first. Repeatable.")
@run_option
@overwrite_option
@warehouse_option
def command(
    month: Month,
    output: Path | None,
    most_units: int,
    units: tuple[str, ...],
    run: str | None,
    overwrite: bool,
    warehouse: Path,
) -> None:
    """Write the report of MONTH: totals, findings, prices and deviations, in one page that works offline."""
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.destination import staged
    from cuadre.workbench.page.report import render_report

    output = output or Path(f"cuadre-{month}.html")
    found = Warehouse(warehouse).find_run(month, run)
    with staged(output, overwrite) as draft:
        draft.write_text(render_report(found, most_units, units), encoding="utf-8")
    click.echo(f"Wrote {output} from run {found.run_id}. Open it in a browser.")
