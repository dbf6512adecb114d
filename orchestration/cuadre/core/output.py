"""Prints rows as a table, CSV or JSON. Decimals are printed exactly as they are stored."""

import csv
import io
import json
import math
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    import duckdb

Rows = Iterable[Sequence[Any]]

_TABLE_ROWS_MAX = 10_000
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_FORMULA = re.compile(r"(?![-+]?[0-9]*\.?[0-9]*\Z)[=+\-@\t\r]")


def print_result(result: "duckdb.DuckDBPyConnection", output_format: str = "table") -> None:
    """Prints the rows of `connection.execute(...)`, without holding them all."""

    def rows() -> Iterator[Sequence[Any]]:
        while batch := result.fetchmany(2048):
            yield from batch

    print_rows([column[0] for column in result.description], rows(), output_format)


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
    cells = [
        [printable(f"{value:,}" if thousands and _is_number(value) else _text(value)) for value in row]
        for row in [columns, *shown]
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = [any(_is_number(row[index]) for row in shown) for index in range(len(columns))]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = [
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ]
        click.echo((indent + "  ".join(padded)).rstrip())
    if next(remaining, None) is not None:
        click.echo(f"... only the first {len(shown):,} rows are shown; --format csv gives all")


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


def _print_csv(columns: Sequence[str], rows: Rows) -> None:
    _use_utf8()
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(as_spreadsheet_text, columns))
    for row in rows:
        writer.writerow(as_spreadsheet_text(cell) if isinstance(cell, str) else _text(cell) for cell in row)


def _print_json(columns: Sequence[str], rows: Rows) -> None:
    _use_utf8()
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


def _use_utf8() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool | dict | list | tuple):
        return _json(value)
    return format(value, "f") if isinstance(value, Decimal) else str(value)


def _json(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_json(str(key))}: {_json(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_json, value)) + "]"
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, float) and not math.isfinite(value):
        return _json(str(value))
    return json.dumps(value, ensure_ascii=False, default=str)
