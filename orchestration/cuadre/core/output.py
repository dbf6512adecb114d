"""Prints rows as a table, CSV or JSON. Decimals are printed with the digits that they are stored with.

A table is for people: its numbers, dates and `Message`s follow the language. CSV and JSON never do.
"""

import csv
import io
import math
import os
import re
import shlex
import subprocess
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import simplejson

from cuadre.language import written
from cuadre.messages import Message, _, translated

if TYPE_CHECKING:
    import duckdb

Rows = Iterable[Sequence[Any]]

_TABLE_ROWS_MAX = 10_000
_LINE_WIDTH = 110
_NARROWEST_SENTENCE = 45
_JSON_ENCODER = simplejson.JSONEncoder(ensure_ascii=False, use_decimal=True, default=str)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
# The English headers of numbers that name something and count nothing, so take no thousands mark.
_ORDINAL_COLUMN = re.compile(r"(^|[_ ])(period|row|year)$", re.IGNORECASE)
_FORMULA = re.compile(r"(?![-+]?[0-9]*\.?[0-9]*\Z)[=+\-@\t\r]")


def columns_and_rows(result: "duckdb.DuckDBPyConnection") -> tuple[list[str], Iterator[Sequence[Any]]]:
    """Of `connection.execute(...)`. The rows are fetched as they are used, so they need not fit in memory."""
    batches = iter(lambda: result.fetchmany(2048), [])
    return [column[0] for column in result.description], chain.from_iterable(batches)


def print_result(result: "duckdb.DuckDBPyConnection", output_format: str = "table") -> None:
    print_rows(*columns_and_rows(result), output_format)


def print_rows(columns: Sequence[str], rows: Rows, output_format: str = "table") -> None:
    if output_format == "csv":
        _print_csv(columns, rows)
    elif output_format == "json":
        _print_json(columns, rows)
    else:
        print_table(columns, rows)


def print_table(columns: Sequence[str], rows: Rows, indent: str = "", thousands: bool = False) -> None:
    remaining = iter(rows)
    shown = list(islice(remaining, _TABLE_ROWS_MAX))
    click.echo(textwrap.indent(_table(columns, shown, _with_thousands if thousands else _cell), indent))
    if next(remaining, None) is not None:
        click.echo(_("... only the first {count:,} rows are shown; --format csv gives all", count=len(shown)))


def print_wrapped(
    columns: Sequence[str], rows: Sequence[Sequence[Any]], show: Callable[[object], str] | None = None
) -> None:
    """An indented table whose last column may hold sentences, which run on below. `show` writes a cell."""
    show = show or _with_thousands
    others = _table([*columns[:-1], ""], [[*row[:-1], None] for row in rows], show)
    width = max(_LINE_WIDTH - 4 - max(map(len, others.split("\n"))), _NARROWEST_SENTENCE)
    click.echo(textwrap.indent(_table(columns, rows, show, width), "  "))


def _table(
    columns: Sequence[str], rows: Sequence[Sequence[Any]], show: Callable[[object], str], wrap_at: int = 0
) -> str:
    from tabulate import tabulate  # only here, so that other output starts 30 ms sooner

    # Cells go in as finished text, because tabulate would round decimals and take a code for a number.
    writers = [
        _cell if show is _with_thousands and _ORDINAL_COLUMN.search(name) else show for name in columns
    ]
    cells = [
        [printable(translated(write(value))) for write, value in zip(writers, row, strict=True)]
        for row in rows
    ]
    for row in cells if wrap_at else ():
        row[-1] = textwrap.fill(row[-1], wrap_at, break_long_words=False, break_on_hyphens=False)
    sides = ["right" if any(_is_number(row[n]) for row in rows) else "left" for n in range(len(columns))]
    # The header goes in as a row too, because tabulate would widen each column by two for it.
    rule, header, *body, _last_rule = tabulate(
        [[printable(translated(name)) for name in columns], *cells],
        colalign=sides,
        disable_numparse=True,
        preserve_whitespace=True,
    ).split("\n")
    return "\n".join([header, rule, *body])


def print_refusal(message: Message) -> None:
    click.echo("\n".join(map(printable, translated(message).split("\n"))), err=True)


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that a terminal would obey."""
    return _CONTROL_CHARACTER.sub(lambda match: repr(match[0])[1:-1], text)


def as_spreadsheet_text(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def command_line(*arguments: object, warehouse: Path) -> str:
    """A `cuadre` command that the user can paste."""
    words = ["cuadre", *map(str, arguments)]
    if warehouse != Path("warehouse"):
        words += ["--warehouse", str(warehouse)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def prepare_streams() -> None:
    """A file or a pipe gets UTF-8, where Windows would give it the code page of the system."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal that lacks a character must not stop the command.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _print_csv(columns: Sequence[str], rows: Rows) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(as_spreadsheet_text, columns))
    for row in rows:
        writer.writerow(as_spreadsheet_text(cell) if isinstance(cell, str) else _text(cell) for cell in row)


def _print_json(columns: Sequence[str], rows: Rows) -> None:
    keys: list[str] = []
    for column in columns:
        key = column
        while key in keys:
            key += "_"
        keys.append(key)
    sys.stdout.write("[")
    for index, row in enumerate(rows):
        sys.stdout.write((",\n" if index else "\n") + _json(dict(zip(keys, row, strict=True))))
    sys.stdout.write("\n]\n")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool | dict | list | tuple):
        return _json(value)
    return format(value, "f") if isinstance(value, Decimal) else str(value)


def _cell(value: object, grouping: str = "") -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return _("true") if value else _("false")
    if _is_number(value):
        return written(value, grouping + ("f" if isinstance(value, Decimal) else ""))
    return written(value) if isinstance(value, date) else _text(value)


def _with_thousands(value: object) -> str:
    return _cell(value, ",")


def _json(value: object) -> str:
    return _JSON_ENCODER.encode(_as_json_allows(value))


def _as_json_allows(value: object) -> object:
    """JSON has only text for keys, and no infinity, which DuckDB gives for a division by zero."""
    if isinstance(value, dict):
        return {str(key): _as_json_allows(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_json_allows, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
