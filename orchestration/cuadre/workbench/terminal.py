"""Prints short tables for people to read."""

import textwrap
from collections.abc import Callable, Sequence
from decimal import Decimal

import click
import duckdb

from cuadre.core.output import print_table, printable
from cuadre.errors import SCREENFUL

_INDENT = "  "
_LINE_WIDTH = 110
_NARROWEST_SENTENCE = 45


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
    print_table([columns[index] for index in kept], cells, indent=_INDENT, thousands=True)
    if len(rows) > len(shown):
        click.echo(f"  ... the first {len(shown)}; {for_all} gives all")


def _cell(column: str, value: object) -> object:
    # A row number is typed into an editor, so it takes no thousands separator.
    return str(value) if column.endswith("_row") and value is not None else value


def _as_written(value: object) -> str:
    return f"{value:,}" if isinstance(value, int | Decimal) else str(value or "")


def print_wrapped(
    columns: Sequence[str], rows: Sequence[Sequence[object]], show: Callable[[object], str] = _as_written
) -> None:
    """A table whose last column may hold sentences, which run on below. `show` writes a cell."""
    cells = [list(columns), *([printable(show(value)) for value in row] for row in rows)]
    is_number = [
        any(isinstance(value, int | Decimal) for value in column) for column in zip(*rows, strict=True)
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    margin = len(_INDENT) + sum(widths[:-1]) + 2 * len(widths[:-1])
    widths[-1] = min(widths[-1], max(_LINE_WIDTH - margin, _NARROWEST_SENTENCE))
    for row in [cells[0], ["-" * width for width in widths], *cells[1:]]:
        first, *rest = textwrap.wrap(row[-1], widths[-1], break_long_words=False, break_on_hyphens=False) or [
            ""
        ]
        padded = [
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip([*row[:-1], first], widths, is_number, strict=True)
        ]
        click.echo(
            "\n".join([(_INDENT + "  ".join(padded)).rstrip(), *(" " * margin + line for line in rest)])
        )
