"""Prints the first rows of a query as a titled table."""

import click
import duckdb

from cuadre.core.output import print_table
from cuadre.errors import SCREENFUL


def print_top(connection: duckdb.DuckDBPyConnection, title: str, query: str, for_all: str) -> None:
    """A screenful of rows, without the columns that are empty in it. `for_all` is how to see the rest."""
    result = connection.execute(f"{query} limit {SCREENFUL + 1}")
    columns = [column[0] for column in result.description]
    rows = result.fetchall()
    if not rows:
        return
    shown = rows[:SCREENFUL]
    kept = [
        index
        for index, column in enumerate(columns)
        if column.endswith("_eur") or any(row[index] is not None for row in shown)
    ]
    click.echo(f"\n{title}")
    cells = [[_cell(columns[index], row[index]) for index in kept] for row in shown]
    print_table([columns[index] for index in kept], cells, indent="  ", thousands=True)
    if len(rows) > len(shown):
        click.echo(f"  ... the first {len(shown)}; {for_all} gives all")


def _cell(column: str, value: object) -> object:
    # A row number is typed into an editor, so it takes no thousands separator.
    return str(value) if column.endswith("_row") and value is not None else value
