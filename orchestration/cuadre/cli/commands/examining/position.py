"""`cuadre position` gives one table by month, of one company or of a group."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cuadre.cli.options import format_option
from cuadre.core.output import print_rows, print_table, printable
from cuadre.errors import CuadreError
from cuadre.language import written
from cuadre.messages import Message, _, translated

if TYPE_CHECKING:
    from cuadre.workbench.reading import Record


@click.command(short_help=Message("Give the position by month: calculated, stated, claimed and repaid."))
@click.argument("year", required=False, type=click.IntRange(1900, 2099))
@click.option(
    "--warehouse",
    "folders",
    type=click.Path(file_okay=False, path_type=Path),
    multiple=True,
    default=["warehouse"],
    show_default=True,
    metavar="DIR",
    help=Message("The warehouse folder. Repeat it for a group's companies."),
)
@format_option
def command(year: int | None, folders: tuple[Path, ...], output_format: str) -> None:
    """Give a row for each month of YEAR, or of the recent years.

    It has what Cuadre calculates, what Red Eléctrica stated in each of its runs, what is accrued and not yet
    stated, what was claimed, repaid and still stands, and the next deadline for claims. With several
    warehouses, the rows are the group's sums.

    Without YEAR, the table has the years of the last twelve settled months. CSV and JSON have every year.

    Exits with 1 if some month's figures could not be worked out.
    """
    from cuadre.warehouse import Warehouse
    from cuadre.warehouse.history import recent_years, years_of
    from cuadre.workbench.position.sources import Sources
    from cuadre.workbench.position.table import COLUMNS, group_rows, position_rows, refuse_twins

    warehouses = [Warehouse(folder).snapshot() for folder in folders]
    if len(warehouses) > 1:
        refuse_twins(warehouses)
    months = [month for warehouse in warehouses for month in warehouse.latest_runs()]
    years = [str(year)] if year else recent_years(months) if output_format == "table" else years_of(months)
    positions = {}
    for folder, warehouse in zip(folders, warehouses, strict=True):
        sources = Sources(warehouse, years)
        positions[str(folder)] = position_rows(sources, sources.compare_now())
    is_group = len(positions) > 1
    rows = group_rows(positions) if is_group else positions[str(folders[0])]
    if output_format != "table":
        print_rows(COLUMNS, [[row[column] for column in COLUMNS] for row in rows], output_format)
    elif not rows:
        lack = _("No month of {year} is settled.", year=year) if year else _("No month is settled.")
        click.echo(lack + " " + _("Settle one with: cuadre settle MONTH PATH"))
    else:
        for name, own in positions.items() if is_group else ():
            _print_position(own, _("{name}, in EUR", name=printable(name)))
        _print_position(rows, _("The group, in EUR") if is_group else _("In EUR"))
        for row in (row for row in rows if row["note"]):
            click.echo(printable(f"{row['month']}: {translated(row['note'])}"))
    if not year and years != years_of(months):
        notice = _(
            "The years before {year} are left out. Name one of them, or add --format csv.", year=years[0]
        )
        click.echo(notice, err=True)
    if not all(row["is_whole"] for row in rows):
        raise click.exceptions.Exit(CuadreError.exit_code)


def _print_position(rows: list["Record"], title: str) -> None:
    from cuadre.workbench.position.table import shown_amounts, summed

    click.echo(title if rows else _("{title}: no month is settled", title=title) + "\n")
    if not rows:
        return
    rows = [*rows, summed(rows, "total")] if len(rows) > 1 else rows
    amounts = shown_amounts(rows)
    gaps = ["gaps"] if any(row["gaps"] for row in rows) else []
    cells = [[*(row[column] for column in ("month", *amounts, *gaps)), _deadline(row)] for row in rows]
    headings = [_("month"), *amounts.values(), *([_("gaps left out")] if gaps else [])]
    print_table([*headings, _("next deadline")], cells, thousands=True)
    click.echo()


def _deadline(row: "Record") -> str | None:
    return f"{written(row['next_deadline'])} ({row['deadline_run']})" if row["next_deadline"] else None
