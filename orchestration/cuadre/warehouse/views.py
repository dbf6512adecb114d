"""Creates the views over a set of runs: `stored.*`, `stored_inputs.*` and the published ones."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Protocol

import duckdb

from cuadre.core.private import private_path
from cuadre.core.sqltext import OFFLINE, identifier, literal, read_parquet
from cuadre.warehouse.packing import create_unpacking_functions, unpacked_columns
from cuadre.warehouse.view_files import SqlFile, published_views, stored_columns

_SCHEMAS = {"results": "stored", "inputs": "stored_inputs"}
_RUN_KEY = {"run_id": "varchar", "month": "varchar"}
_RUN_COLUMNS = _RUN_KEY | {
    **dict.fromkeys(["label", "edition", "scope", "product_version", "input_digest"], "varchar"),
    **dict.fromkeys(["provisional", "what_if", "is_latest"], "boolean"),
    **dict.fromkeys(["created_at", "settled_at"], "timestamp"),
    "line_count": "bigint",
    **dict.fromkeys(["named_services", "skipped_services"], "varchar[]"),
}


class StoredRun(Protocol):
    """What the views need of a run."""

    @property
    def run_id(self) -> str: ...
    @property
    def month(self) -> str: ...
    @property
    def manifest(self) -> dict[str, Any]: ...
    @property
    def settled_at(self) -> datetime: ...
    def table_paths(self, table: str) -> list[Path]: ...


def connect_in_memory() -> duckdb.DuckDBPyConnection:
    return in_utc(duckdb.connect(config={**OFFLINE, "temp_directory": str(private_path(".spill"))}))


def in_utc(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
    return connection.execute("set global TimeZone = 'UTC'; set enable_progress_bar = false")


def create_views(
    connection: duckdb.DuckDBPyConnection,
    runs: Sequence[StoredRun],
    latest_ids: set[str],
    scan: Callable[[list[Path]], str] = read_parquet,
    only: Collection[str] | None = None,
) -> bool:
    """Says whether every view could be made."""
    holders: dict[str, list[StoredRun]] = defaultdict(list, {table: [] for table in stored_columns()})
    for run in runs:
        for table in run.manifest["tables"]:
            holders[table].append(run)
    queries = {"stored.runs": _runs_query(runs, latest_ids)}
    for table, table_runs in holders.items():
        kind, name = table.split("/")
        queries[f"{_SCHEMAS[kind]}.{identifier(name)}"] = _stored_query(table, table_runs, scan)
    queries |= {identifier(name): view.sql for name, view in published_views().items()}
    connection.execute("create schema stored; create schema stored_inputs")
    create_unpacking_functions(connection)
    # Unlike a join to `runs`, this is settled while planning, so superseded runs' files are never read.
    latest = ", ".join(map(literal, sorted(latest_ids) or [""]))
    connection.execute(f"create macro is_latest_run(id) as id in ({latest})")
    return _create_in_any_order(connection, queries if only is None else _with_their_sources(queries, only))


def _with_their_sources(queries: dict[str, str], names: Collection[str]) -> dict[str, str]:
    """The named views, and those that their queries mention."""
    texts = {name.replace('"', ""): query for name, query in queries.items()}
    found, pending = set[str](), set(names)
    while pending:
        found |= pending
        mentioned = {word for name in pending for word in re.findall(r"[\w.]+", texts[name])}
        pending = mentioned & texts.keys() - found
    return {name: query for name, query in queries.items() if name.replace('"', "") in found}


def describe_views(connection: duckdb.DuckDBPyConnection) -> None:
    """Puts the published views' descriptions into the database, where SQL clients show them."""
    listed = connection.execute("""
        select table_name, list(column_name) from duckdb_columns()
        where database_name = current_database() and schema_name = 'main' group by table_name
    """)
    columns = dict(listed.fetchall())
    comments = [text for view in published_views().values() for text in _comments(view, columns[view.name])]
    connection.execute(";".join(["begin", *comments, "commit"]))


def _comments(view: SqlFile, columns: list[str]) -> list[str]:
    name = identifier(view.name)
    return [f"comment on view {name} is {literal(view.description)}"] + [
        f"comment on column {name}.{identifier(column)} is {literal(view.describe(column))}"
        for column in columns
    ]


def _create_in_any_order(connection: duckdb.DuckDBPyConnection, queries: dict[str, str]) -> bool:
    """A view that cannot be made, say for a lost file, gives its cause when read; the rest still work."""
    while queries:
        causes = {}
        for name, query in queries.items():
            try:
                connection.execute(f"create view {name} as\n{query}")
            except (duckdb.ProgrammingError, duckdb.IOException) as error:
                causes[name] = str(error).splitlines()[0]
        if len(causes) == len(queries):
            root_cause = next(iter(causes.values()))
            for name, cause in causes.items():
                message = (
                    f"{name} cannot be read: {cause if cause == root_cause else f'{cause} {root_cause}'}"
                )
                connection.execute(
                    f"create view {name} as select 1 as {identifier(message)} where error({literal(message)})"
                )
            return False
        queries = {name: queries[name] for name in causes}
    return True


def _runs_query(runs: Sequence[StoredRun], latest_ids: set[str]) -> str:
    rows = []
    for run in runs:
        values = run.manifest | {"is_latest": run.run_id in latest_ids, "settled_at": run.settled_at}
        values["line_count"] = run.manifest["tables"]["results/ledger"]["rows"]
        for column, setting in [("named_services", "services"), ("skipped_services", "skip_services")]:
            values[column] = f"[{', '.join(run.manifest['settings'].get(setting, []))}]"
        rows.append(", ".join(f"{literal(values[name])}::{kind}" for name, kind in _RUN_COLUMNS.items()))
    if not rows:
        return _no_rows(_RUN_COLUMNS)
    return f"select * from (values ({'), ('.join(rows)})) as runs ({', '.join(_RUN_COLUMNS)})"


def _stored_query(table: str, runs: list[StoredRun], scan: Callable[[list[Path]], str]) -> str:
    # With the run and the month as constants, a filter on either skips the other runs' files.
    selects = []
    absent = _RUN_KEY | stored_columns().get(table, {})
    for run in runs:
        columns = unpacked_columns(run.manifest["tables"][table]["columns"])
        names = ", ".join(entry for name, entry in columns.items() if name not in _RUN_KEY)
        key = f'{literal(run.run_id)} as run_id, {literal(run.month)} as "month"'
        selects.append(f"select {key}, {names} from {scan(run.table_paths(table))}")
        absent = {name: kind for name, kind in absent.items() if name not in _RUN_KEY | columns}
    if absent:
        selects.append(_no_rows(absent))
    return "\nunion all by name\n".join(selects)


def _no_rows(columns: dict[str, str]) -> str:
    nulls = ", ".join(f"null::{kind} as {identifier(name)}" for name, kind in columns.items())
    return f"select {nulls} where false"
