"""The steps of a comparison, in their order."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from cuadre.errors import UsageError
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.compare.causes import group_by_cause
from cuadre.workbench.compare.differences import Scope, Tolerances, pair_sides
from cuadre.workbench.compare.follow_up import follow_up, keep_as_earlier
from cuadre.workbench.compare.segments import propose_components
from cuadre.workbench.compare.statement import load_statement
from cuadre.workbench.compare.tables import OUTCOME
from cuadre.workbench.compare.unsettled import leave_out_unsettled
from cuadre.workbench.reading import Record, refuse_damaged, within_memory
from cuadre.workbench.stored import ASSUMPTION_COLUMNS, stored

_LEDGER = (
    "line_id varchar, service varchar, component varchar, unit varchar, participant varchar, brp varchar, "
    "delivery_date date, period integer, minutes integer, start_utc timestamp, direction varchar, "
    "quantity decimal(18,3), price decimal(18,2), price_source varchar, amount_eur decimal(18,2), "
    "assumptions varchar[]"
)
_UNITS = "unit varchar, zone varchar, participant varchar, brp varchar"

# `owners` holds every code that the run knows, be it a unit's, a zone's or a BRP's.
_RUN_TABLES = """
create or replace view run_ledger as from {ledger};
create or replace view run_assumptions as from {assumptions};
create or replace table owners as
select unit, min(brp) as brp
from (
    select unnest([unit, zone, coalesce(brp, participant)]) as unit, coalesce(brp, participant) as brp
    from {units}
    union all
    select distinct unit, coalesce(brp, participant) from run_ledger
)
where unit is not null group by unit;
create or replace macro settled_month() as '{month}'
"""

_ITEM_OF_LINE = """
select compared.*, differences.rank, differences.cause
from compared left join differences using (component, unit, start_utc)
where (component, unit, start_utc) in (select (component, unit, slot_utc) from entries where line_id = ?)
"""


@dataclass(frozen=True)
class Earlier:
    """The comparison that a claim was made on: a run, and its own statement or the one at `paths`."""

    run: Run
    paths: Sequence[Path] = ()


def connect_comparison(
    run: Run,
    paths: Sequence[Path] = (),
    scope: Scope = Scope(),  # noqa: B008
    tolerances: Tolerances = Tolerances(),  # noqa: B008
    earlier: Earlier | None = None,
) -> duckdb.DuckDBPyConnection:
    """A connection on which the queries of `tables.TABLES` run."""
    connection = within_memory(connect_in_memory())
    if earlier is not None:
        settings_files = [path for path in paths if path.suffix.lower() == ".toml"]
        _compare(connection, earlier.run, [*earlier.paths, *settings_files], scope, tolerances)
        keep_as_earlier(connection)
    _compare(connection, run, paths, scope, tolerances)
    if earlier is not None:
        follow_up(connection)
    connection.execute(f"create table outcome as {OUTCOME}")
    return connection


def find_earlier(warehouse: Warehouse, run: Run, name: str) -> Earlier:
    """`name` is a path; a run's id or label; or the name that REE gave to a stored statement, such as C2."""
    if Path(name).exists():
        return Earlier(run, [Path(name)])
    try:
        return Earlier(warehouse.find_run(run.month, name))
    except UsageError as error:
        with connect_in_memory() as connection:
            for other in reversed(warehouse.runs(run.month)):
                statement = stored(other, "inputs/statement", "settlement_run varchar")
                newest = connection.execute(f"select max(settlement_run) from {statement}").fetchall()
                if newest == [(name.upper(),)] and not other.what_if:
                    return Earlier(other)
        raise UsageError(f"{name!r} is no file, and no run's statement is named so. {error}") from None


def item_of_line(connection: duckdb.DuckDBPyConnection, line_id: str) -> Record | None:
    """The row of `compared` that holds a ledger line, with its rank and cause if it differs."""
    result = connection.execute(_ITEM_OF_LINE, [line_id])
    row = result.fetchone()
    return dict(zip([column[0] for column in result.description], row, strict=True)) if row else None


def _compare(
    connection: duckdb.DuckDBPyConnection,
    run: Run,
    paths: Sequence[Path],
    scope: Scope,
    tolerances: Tolerances,
) -> None:
    refuse_damaged(run)
    connection.execute(
        _RUN_TABLES.format(
            ledger=stored(run, "results/ledger", _LEDGER),
            assumptions=stored(run, "results/assumptions", ASSUMPTION_COLUMNS),
            units=stored(run, "inputs/units", _UNITS),
            month=run.month,
        )
    )
    load_statement(connection, run, paths)
    pair_sides(connection, scope, tolerances)
    propose_components(connection)
    leave_out_unsettled(connection, run)
    if not connection.execute("from compared limit 1").fetchall():
        raise UsageError(
            "neither the statement nor the ledger has anything in the chosen days and components"
        )
    group_by_cause(connection, run)
