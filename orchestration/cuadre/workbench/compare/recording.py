"""Writes a comparison into the register, and finds there the claim that it follows up."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import duckdb

from cuadre.core.digests import file_digest
from cuadre.core.resources import SQL_DIR
from cuadre.core.sqltext import identifier, literal, read_parquet
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.register import Entry
from cuadre.warehouse.stored_views import recorded_columns
from cuadre.warehouse.view_files import published_views

# The kinds of entry.
COMPARISON, CLAIM_WRITTEN, CLAIM_SENT, ANSWER = "comparison", "claim_written", "claim_sent", "answer"

_DIFFERENCES = "select *, claimed_eur as claimable_eur from differences"
DRAFT = {
    "drafted_items": "select * exclude (line_ids) from ranked_items order by all",
    "drafted_causes": "select * exclude (cause_id) from causes order by cause_number",
}


def claims_sql(name: str) -> str:
    return (SQL_DIR / "claims" / f"{name}.sql").read_text(encoding="utf-8")


def set_variables(connection: duckdb.DuckDBPyConnection, **values: object) -> None:
    for name, value in values.items():
        connection.execute(f"set variable {name} = ?", [value])


def has_table(connection: duckdb.DuckDBPyConnection, name: str) -> bool:
    return bool(connection.execute("from duckdb_tables() where table_name = ?", [name]).fetchall())


def as_recorded(name: str, relation: str) -> str:
    """The columns that sql/recorded.toml declares, in an order that makes equal rows equal files."""
    columns = (
        f"{identifier(column)}::{kind} as {column}" for column, kind in recorded_columns()[name].items()
    )
    return f"select {', '.join(columns)} from {relation} order by all"


@contextmanager
def as_files(connection: duckdb.DuckDBPyConnection, queries: Mapping[str, str]) -> Iterator[dict[str, Path]]:
    with tempfile.TemporaryDirectory(prefix="cuadre-") as scratch:
        paths = {name: Path(scratch, f"{name}.parquet") for name in queries}
        for name, query in queries.items():
            connection.execute(f"copy ({query}) to {literal(paths[name])}")
        yield paths


def outcome_queries(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """The month's figures, and what became of each claim, as the register keeps them."""
    names = [name for name in ("comparisons", "claim_progress") if has_table(connection, name)]
    return {name: as_recorded(name, name) for name in names}


def record_comparison(connection: duckdb.DuckDBPyConnection, warehouse: Warehouse, run: Run) -> None:
    queries = outcome_queries(connection) | {"differences": as_recorded("differences", f"({_DIFFERENCES})")}
    _record_unless_repeated(connection, warehouse, COMPARISON, run, queries, {})


def record_written_claim(
    connection: duckdb.DuckDBPyConnection, warehouse: Warehouse, run: Run, path: Path
) -> None:
    """So that what is later recorded as sent is exactly what this workbook holds."""
    facts = {"settlement_run": statement_name(connection), "file": path.name}
    _record_unless_repeated(connection, warehouse, CLAIM_WRITTEN, run, DRAFT, facts)


def statement_name(connection: duckdb.DuckDBPyConnection) -> str | None:
    name: str | None = connection.execute("select settlement_run from comparisons").fetchall()[0][0]
    return name


def _record_unless_repeated(
    connection: duckdb.DuckDBPyConnection,
    warehouse: Warehouse,
    kind: str,
    run: Run,
    queries: Mapping[str, str],
    facts: Mapping[str, object],
) -> None:
    facts = {"run_id": run.run_id, **facts}
    with as_files(connection, queries) as files:
        content = (facts, {name: file_digest(path) for name, path in files.items()})
        if content not in [(last.facts, last.files) for last in warehouse.entries(run.month, kind)[-1:]]:
            warehouse.record(kind, run.month, facts, files)


def sent_claims(entries: list[Entry]) -> list[Entry]:
    """Of one month's entries, the claims that were sent and not cancelled."""
    cancelled = {entry.facts.get("cancels") for entry in entries if entry.kind == ANSWER}
    return [x for x in entries if x.kind == CLAIM_SENT and x.facts["claim_number"] not in cancelled]


def claim_to_follow(warehouse: Warehouse, run: Run, stated_run: str | None) -> Entry | None:
    """The last claim, unless it is on a later statement than this one."""
    run_ids = [each.run_id for each in warehouse.runs(run.month)]
    later_ids = run_ids[run_ids.index(run.run_id) + 1 :] if run.run_id in run_ids else []

    def is_later(claim: Entry) -> bool:
        if stated_run and (claimed_run := claim.facts["settlement_run"]):
            # Read backwards, A1 < C1 < A2 < C2.
            return bool(claimed_run[::-1] > stated_run[::-1])
        return claim.facts["run_id"] in later_ids

    return next((x for x in reversed(sent_claims(warehouse.entries(run.month))) if not is_later(x)), None)


def load_claims(connection: duckdb.DuckDBPyConnection, entries: list[Entry], last: Entry) -> None:
    """Makes `followed_claims`: the view `claims` up to the `last` one, were this comparison to stand."""
    connection.execute("create schema recorded")
    for name in ("claims", "answers"):
        empty = ", ".join(f"null::{kind} as {column}" for column, kind in recorded_columns()[name].items())
        parts = [f"select 0 as entry_number, '' as month, {empty} where false"]
        parts += [
            f"select {entry.number} as entry_number, '' as month, * from {read_parquet([entry.file(name)])}"
            for entry in entries
            if name in entry.files and (name == "answers" or entry.number <= last.number)
        ]
        connection.execute(f"create table recorded.{name} as {' union all by name '.join(parts)}")
    connection.execute(f"""
        create view recorded.claim_progress as
        select 0 as entry_number, '' as month, * from main.claim_progress;
        create table followed_claims as
        with comparisons as (select 0 as entry_number, '' as month, true as is_standing)
        from ({published_views()["claims"].sql}) where not is_cancelled
    """)


def followed_rows(claim: Entry, name: str) -> str:
    """`name` is `items` or `causes`."""
    return read_parquet([claim.file(f"followed_{name}")])
