"""Writes one run's views as files that stand without the warehouse."""

from collections.abc import Callable, Sequence
from pathlib import Path

import duckdb

from cuadre.core.sqltext import identifier, literal
from cuadre.errors import UsageError
from cuadre.messages import Message
from cuadre.warehouse import Run
from cuadre.warehouse.view_files import SqlFile, published_views
from cuadre.workbench.explain.tables import WORKING_TABLES, create_working_table
from cuadre.workbench.export_workbook import write_workbook
from cuadre.workbench.reading import refuse_damaged, within_memory
from cuadre.workbench.workbook import LIST_SEPARATOR

# The views with a row per unit and quarter-hour would bury a workbook, so it holds these unless asked.
WORKBOOK_VIEWS = ("ledger", "findings", "coverage", "rules", "readings", "sources")
# A line has about twenty values and input rows, and a workbook of millions of rows hardly opens.
WORKBOOK_WORKING_LINES = 100_000

# They are no part of a run.
_OF_THE_REGISTER = ("claims", "comparisons", "differences")
_ORDER = ("start_utc", "delivery_date", "period", "unit", "component", "line_id")


def exportable() -> dict[str, SqlFile]:
    return {
        name: view for name, view in published_views().items() if name not in _OF_THE_REGISTER
    } | WORKING_TABLES


def export_run(run: Run, file_format: str, views: Sequence[str], path: Path) -> list[str]:
    """Writes a file, or for CSV and Parquet a folder. Returns the views written."""
    published = exportable()
    if unknown := [view for view in views if view not in published]:
        raise UsageError(
            Message(
                "there is no view {view!r}. The views are: {views}",
                view=unknown[0],
                views=", ".join(published),
            )
        )
    chosen = list(dict.fromkeys(views or _default_views(run, file_format)))
    refuse_damaged(run)
    with within_memory(run.connect()) as connection:
        for name in WORKING_TABLES.keys() & chosen:
            create_working_table(connection, run, name)
        _WRITERS[file_format](connection, run, chosen, path)
    return chosen


def _default_views(run: Run, file_format: str) -> Sequence[str]:
    if file_format == "xlsx":
        fits = run.manifest["tables"]["results/ledger"]["rows"] <= WORKBOOK_WORKING_LINES
        return [*WORKBOOK_VIEWS, *(WORKING_TABLES if fits else [])]
    # Of one run, a history is its view again. Only a database needs it, for the queries that name it.
    return [view for view in exportable() if not view.endswith("_history") or file_format == "duckdb"]


def _rows(connection: duckdb.DuckDBPyConnection, view: str, columns: str = "*") -> str:
    present = connection.view(view).columns
    order = ", ".join(f"{identifier(view)}.{column}" for column in _ORDER if column in present)
    if not order or view in WORKING_TABLES:
        order = "all"
    return f"select {columns} from {identifier(view)} order by {order}"


def _write_csv(connection: duckdb.DuckDBPyConnection, run: Run, views: list[str], folder: Path) -> None:
    folder.mkdir()
    for view in views:
        relation = connection.view(view)
        columns = ", ".join(map(_as_csv_cell, relation.columns, map(str, relation.types)))
        connection.sql(_rows(connection, view, columns)).write_csv(str(folder / f"{view}.csv"), header=True)


def _as_csv_cell(column: str, column_type: str) -> str:
    name = identifier(column)
    if not column_type.startswith("VARCHAR"):
        return name
    text = name if column_type == "VARCHAR" else f"array_to_string({name}, {literal(LIST_SEPARATOR)})"
    starts_formula = f"regexp_matches({text}, '^[-=+@\\t\\r]')"
    is_number = f"regexp_full_match({text}, '[-+]?[0-9]*\\.?[0-9]*')"
    return f"if({starts_formula} and not {is_number}, '''' || {text}, {text}) as {name}"


def _write_parquet(connection: duckdb.DuckDBPyConnection, run: Run, views: list[str], folder: Path) -> None:
    folder.mkdir()
    for view in views:
        connection.sql(_rows(connection, view)).write_parquet(
            str(folder / f"{view}.parquet"), compression="zstd"
        )


def _write_workbook(connection: duckdb.DuckDBPyConnection, run: Run, views: list[str], path: Path) -> None:
    # A finding's template and values are for programs.
    for_people = "* not like 'message_parts'"
    queries = {view: (exportable()[view], _rows(connection, view, for_people)) for view in views}
    write_workbook(connection, run, queries, path)


def _write_database(connection: duckdb.DuckDBPyConnection, run: Run, views: list[str], path: Path) -> None:
    connection.execute(f"attach {literal(path)} as exported (storage_version 'v1.0.0')")
    for view in views:
        described, table = exportable()[view], f"exported.{identifier(view)}"
        connection.execute(f"create table {table} as {_rows(connection, view)}")
        connection.execute(f"comment on table {table} is {literal(described.description)}")
        for column in connection.view(view).columns:
            meaning = literal(described.describe(column))
            connection.execute(f"comment on column {table}.{identifier(column)} is {meaning}")
    connection.execute("checkpoint exported; detach exported")


_WRITERS: dict[str, Callable[[duckdb.DuckDBPyConnection, Run, list[str], Path], None]] = {
    "csv": _write_csv,
    "parquet": _write_parquet,
    "xlsx": _write_workbook,
    "duckdb": _write_database,
}
