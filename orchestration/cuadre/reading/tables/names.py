"""Finds the table that the name of a file or a sheet points to."""

from functools import cache

from cuadre.core.tables import Table, input_tables
from cuadre.reading.grids.sheets import Grid
from cuadre.reading.grids.words import folded


def table_named(title: str) -> str | None:
    """The table with the longest name that starts the title."""
    names = [name for name in _table_names() if folded(title).startswith(name)]
    return _table_names()[max(names, key=len)] if names else None


def named_table(grid: Grid) -> str | None:
    return next(filter(None, map(table_named, grid.titles)), None)


def is_mentioned(grid: Grid, table: Table) -> bool:
    return any(
        folded(name) in folded(title) for name in (table.name, *table.aliases) for title in grid.titles
    )


@cache
def _table_names() -> dict[str, str]:
    tables = input_tables().values()
    return {folded(name): table.name for table in tables for name in (table.name, *table.aliases)}
