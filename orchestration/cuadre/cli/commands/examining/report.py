"""`cuadre report` writes a month's report as one HTML page, or an owner's statement."""

import re
from pathlib import Path

import click

from cuadre.cli.options import month_argument, overwrite_option, run_option, warehouse_option
from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import Message, _


@click.command(short_help="Write a month's report as one offline page, or an owner's statement.")
@month_argument
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The page to write. By default cuadre-MONTH.html, or cuadre-MONTH-CODE.html, here.",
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
@click.option(
    "--participant", metavar="CODE", help="Write this owner's statement, and its workbook beside it."
)
@click.option(
    "--since", metavar="RUN", help="The run that the owner was last sent. By default, the one before."
)
@run_option
@overwrite_option
@warehouse_option
def command(
    month: Month,
    output: Path | None,
    most_units: int,
    units: tuple[str, ...],
    participant: str | None,
    since: str | None,
    run: str | None,
    overwrite: bool,
    warehouse: Path,
) -> None:
    """Write the report of MONTH: totals, findings, prices and deviations, in one page that works offline.

    With --participant, write the statement of that owner alone, as a page and a workbook.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.workbench.destination import staged

    store = Warehouse(warehouse)
    found = store.find_run(month, run)
    if participant is not None:
        from cuadre.workbench.owner_statement import run_before, write_statement

        if units:
            raise UsageError(
                Message("an owner's statement has all its units and no charts, so leave out --unit")
            )
        page = output or Path(re.sub(r"[^\w-]", "_", f"cuadre-{month}-{participant}") + ".html")
        before = store.find_run(month, since) if since else run_before(store, found)
        workbook = write_statement(found, before, participant, page, overwrite)
        click.echo(
            _("Wrote {page} and {workbook} from run {run}.", page=page, workbook=workbook, run=found.run_id)
        )
        return
    if since:
        raise UsageError(Message("--since belongs to an owner's statement: add --participant"))
    from cuadre.workbench.page.report import render_report

    output = output or Path(f"cuadre-{month}.html")
    with staged(output, overwrite) as draft:
        draft.write_text(render_report(found, most_units, units), encoding="utf-8")
    click.echo(_("Wrote {page} from run {run}. Open it in a browser.", page=output, run=found.run_id))
