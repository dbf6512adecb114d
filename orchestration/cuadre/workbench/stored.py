"""Reads a run's tables in one shape, whichever version of Cuadre stored it."""

from collections.abc import Sequence
from pathlib import Path

from cuadre.core.sqltext import read_parquet
from cuadre.warehouse import Run


def stored(run: Run, table: str, columns: str) -> str:
    """A subquery on `inputs/<name>` or `results/<name>`. See `with_columns`."""
    return with_columns(run.table_paths(table), columns)


def with_columns(files: Sequence[Path], columns: str) -> str:
    """A subquery with exactly `columns`, written `name type, name type`.

    A column that the files lack is null, and with no files there are no rows.
    """
    types = dict(column.split(maxsplit=1) for column in columns.split(", "))
    empty = f"select {', '.join(f'null::{kind} as {name}' for name, kind in types.items())} where false"
    both = f"from {read_parquet(files)} union all by name {empty}" if files else empty
    return f"(select {', '.join(types)} from ({both}))"
