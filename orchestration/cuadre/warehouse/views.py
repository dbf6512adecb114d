"""Creates the views over a set of runs: those of the stored files, and the published ones."""

import re
from collections.abc import Collection, Mapping, Sequence

import duckdb

from cuadre.core.private import private_path
from cuadre.core.sqltext import OFFLINE, exact_path, identifier, literal
from cuadre.warehouse.packing import create_unpacking_functions
from cuadre.warehouse.register import Entry
from cuadre.warehouse.stored_views import (
    Damage,
    RunFiles,
    StoredRun,
    recorded_queries,
    register_query,
    runs_query,
)
from cuadre.warehouse.view_files import SqlFile, published_views, stored_columns

_SCHEMAS = ("stored", "stored_inputs", "latest", "latest_inputs", "recorded")
_STORED_TABLE = re.compile(r"\bstored(_inputs)?\.(?!runs\b|register\b)(\w+)")
_SOURCE = re.compile(r"\b(?:from|join)\s+(\w+)")


def connect_in_memory() -> duckdb.DuckDBPyConnection:
    return in_utc(duckdb.connect(config={**OFFLINE, "temp_directory": str(private_path(".spill"))}))


def in_utc(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
    return connection.execute("set global TimeZone = 'UTC'; set enable_progress_bar = false")


def create_views(
    connection: duckdb.DuckDBPyConnection,
    runs: Sequence[StoredRun],
    latest_ids: set[str],
    only: Collection[str] | None = None,
    entries: Sequence[Entry] = (),
    damage: Mapping[str, Damage] | None = None,
    warehouse_dir: str | None = None,
) -> bool:
    """Says whether every view could be made. `warehouse_dir` is SQL for the folder, with its last slash."""
    damage = damage or {}
    every_run = RunFiles("all", runs, damage)
    queries = {
        "stored.runs": runs_query(runs, latest_ids, damage),
        "stored.register": register_query(entries),
    }
    queries |= {
        f"recorded.{identifier(name)}": sql for name, sql in recorded_queries(entries, damage).items()
    }
    for table in every_run.tables:
        queries[_view_of(table, "stored")] = every_run.query(table)
    # The views of the latest runs never touch another run's files, which may be many, or damaged.
    latest_runs = RunFiles("latest", [run for run in runs if run.run_id in latest_ids], damage)
    for name, view in published_views().items():
        sql = _whole_sql(view)
        if _shows_latest(view) and (len(runs) > 1 or not latest_ids):
            for table in sorted(_tables_named(sql)):
                queries[_view_of(table, "latest")] = latest_runs.query(table)
            sql = _STORED_TABLE.sub(r"latest\1.\2", sql)
        queries[identifier(name)] = sql
    # Unlike a join to `runs`, this is settled while planning.
    latest = ", ".join(map(literal, sorted(latest_ids) or [""]))
    lost = ", ".join(map(literal, sorted(name for name in damage if damage[name].tables is None) or [""]))
    macros = {
        "warehouse_dir()": warehouse_dir
        or literal(exact_path(runs[0].path.parents[2]) + "/" if runs else ""),
        "is_latest_run(id)": f"id in ({latest})",
        "is_lost_run(id)": f"id in ({lost})",
    }
    connection.execute(";".join(f"create schema {name}" for name in _SCHEMAS))
    create_unpacking_functions(connection)
    for name, body in (macros | every_run.macros | latest_runs.macros).items():
        connection.execute(f"create macro {name} as {body}")
    return _create_in_any_order(connection, queries if only is None else _with_their_sources(queries, only))


def tables_read(sql: str) -> tuple[set[str], set[str], bool]:
    """The stored tables that a query may read: those of the latest runs, and those of every run.

    The last part says whether it may read the files of the register's entries.
    """
    words, views = set(re.findall(r"\w+", sql.lower())), published_views()

    def named_in(schema: str) -> set[str]:
        views_of = {table: _view_of(table, schema).replace('"', "").split(".") for table in stored_columns()}
        return {table for table, name in views_of.items() if words.issuperset(name)}

    of_latest, of_all = named_in("latest"), named_in("stored")
    seen, pending = set[str](), words & views.keys()
    while pending:
        seen.add(name := pending.pop())
        text = _whole_sql(views[name])
        (of_latest if _shows_latest(views[name]) else of_all).update(_tables_named(text))
        pending |= set(_SOURCE.findall(text)) & views.keys() - seen
    recorded = "recorded" in words or any("recorded." in views[name].sql for name in seen)
    return of_latest | of_all, of_all, recorded


def _shows_latest(view: SqlFile) -> bool:
    return view.name != "runs" and "is_latest" in view.sql


def _whole_sql(view: SqlFile) -> str:
    """A view such as `ledger` takes its columns from its history, but must not take its files."""
    history = published_views().get(f"{view.name}_history")
    return view.sql.replace(f"from {history.name}", f"from ({history.sql}\n)") if history else view.sql


def _tables_named(sql: str) -> set[str]:
    return {f"{'inputs' if suffix else 'results'}/{name}" for suffix, name in _STORED_TABLE.findall(sql)}


def _view_of(table: str, schema: str) -> str:
    kind, name = table.split("/")
    return f"{schema}{'_inputs' * (kind == 'inputs')}.{identifier(name)}"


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
