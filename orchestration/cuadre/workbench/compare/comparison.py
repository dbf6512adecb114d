"""The steps of a comparison, in their order."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import duckdb

from cuadre.core.resources import SQL_DIR
from cuadre.errors import UsageError
from cuadre.messages import Message
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.compare.options import Choices, Scope, Tolerances, create_options, refuse_wrong_choices
from cuadre.workbench.compare.recording import (
    claim_to_follow,
    claims_sql,
    followed_rows,
    load_claims,
    set_variables,
    statement_name,
)
from cuadre.workbench.compare.run_tables import create_run_tables, stored_rows
from cuadre.workbench.compare.statement import load_statement, refuse_totals_over_rows
from cuadre.workbench.compare.tables import OUTCOME
from cuadre.workbench.reading import Record, records, refuse_damaged, within_memory

STEPS_DIR = SQL_DIR / "compare"

_KEEP_AS_NAMED = """
create table named_items as select *, null::integer as claim_number from ranked_items;
create table named_causes as from causes
"""
_AS_EARLIER = """
create or replace table earlier_items as from {items} where is_chosen(delivery_date, component);
create or replace table earlier_causes as from {causes}
"""
_ITEM_OF_LINE = """
from ranked_items
where (component, unit, start_utc) in (select (component, unit, slot_utc) from entries where line_id = ?)
"""


@dataclass(frozen=True)
class Earlier:
    """The comparison that a claim was made on: a run, and its own statement or the one at `paths`."""

    run: Run
    paths: Sequence[Path] = ()


@cache
def steps() -> dict[str, str]:
    """The SQL that decides a comparison, by the names of its files."""
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(STEPS_DIR.glob("[0-9]*.sql"))}


def connect_comparison(
    run: Run,
    paths: Sequence[Path] = (),
    scope: Scope = Scope(),  # noqa: B008
    tolerances: Tolerances = Tolerances(),  # noqa: B008
    earlier: Earlier | None = None,
    choices: Choices = Choices(),  # noqa: B008
) -> duckdb.DuckDBPyConnection:
    """A connection on which the queries of `tables.TABLES` run.

    Without an `earlier` comparison, the table `follow_up` is about the claims that were sent, if any were.
    """
    connection = within_memory(connect_in_memory())
    if earlier is not None:
        settings_files = [path for path in paths if path.suffix.lower() == ".toml"]
        _compare(connection, earlier.run, [*earlier.paths, *settings_files], scope, tolerances, Choices())
        connection.execute(_KEEP_AS_NAMED)
    _compare(connection, run, paths, scope, tolerances, choices)
    connection.execute(f"create table outcome as {OUTCOME}")
    is_stored = all(path.suffix.lower() == ".toml" for path in paths)
    set_variables(connection, run_id=run.run_id, run_name=run.settlement_run, is_stored=is_stored)
    connection.execute(claims_sql("outcome"))
    warehouse = Warehouse(run.path.parents[2])
    if claim := claim_to_follow(warehouse, run, statement_name(connection)):
        _follow_up(connection, followed_rows(claim, "items"), followed_rows(claim, "causes"))
        connection.execute("create table claimed_causes as from earlier_causes")
        connection.execute(claims_sql("progress"))
        load_claims(connection, warehouse.entries(run.month), claim)
    if earlier is not None:
        _follow_up(connection, "named_items", "named_causes")
    return connection


def _follow_up(connection: duckdb.DuckDBPyConnection, items: str, causes: str) -> None:
    connection.execute(_AS_EARLIER.format(items=items, causes=causes))
    connection.execute((STEPS_DIR / "follow_up.sql").read_text(encoding="utf-8"))


def find_earlier(warehouse: Warehouse, run: Run, name: str) -> Earlier:
    """`name` is a path; a run's id or label; or the name that REE gave to a stored statement, such as C2."""
    if Path(name).exists():
        return Earlier(run, [Path(name)])
    try:
        return Earlier(warehouse.find_run(run.month, name))
    except UsageError as error:
        with connect_in_memory() as connection:
            for other in reversed(warehouse.runs(run.month)):
                statement = stored_rows(other.input_paths("statement"), "inputs/statement")
                newest = connection.execute(f"select max(settlement_run) from {statement}").fetchall()
                if newest == [(name.upper(),)] and not other.what_if:
                    return Earlier(other)
        problem = Message("{name!r} is no file, and no run's statement is named so.", name=name)
        raise UsageError(problem + " " + error.message) from None


def item_of_line(connection: duckdb.DuckDBPyConnection, line_id: str) -> Record | None:
    """The item that holds a ledger line, with its rank, cause and verdict if it differs."""
    return next(iter(records(connection, _ITEM_OF_LINE, [line_id])), None)


def _compare(
    connection: duckdb.DuckDBPyConnection,
    run: Run,
    paths: Sequence[Path],
    scope: Scope,
    tolerances: Tolerances,
    choices: Choices,
) -> None:
    refuse_damaged(run)
    create_run_tables(connection, run)
    load_statement(connection, run, paths)
    create_options(connection, run, scope, tolerances, choices)
    for step in steps().values():
        connection.execute(step)
    refuse_totals_over_rows(connection)
    if not connection.execute("from compared limit 1").fetchall():
        raise UsageError(
            Message("neither the statement nor the ledger has anything in the chosen days and components")
        )
    refuse_wrong_choices(connection, choices)
