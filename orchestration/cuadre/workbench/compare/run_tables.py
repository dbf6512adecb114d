"""The run's tables and the rulebook, under the names by which the steps of sql/compare read them."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

import duckdb

from cuadre.core.components import components
from cuadre.core.rulebook import seed_rows
from cuadre.core.services import services
from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.warehouse.view_files import stored_columns

_RESULTS = ("assumptions", "checks_not_made", "coefficients", "measures", "rules", "settlement_run")
_INPUTS = (
    *(
        "complex_offers",
        "constraint_offers",
        "meters",
        "prices",
        "redispatches",
        "schedules",
        "srad_capacity",
    ),
    "units",
)
_LEDGER = (
    *("line_id", "service", "component", "code", "unit", "participant", "brp", "delivery_date", "period"),
    *("minutes", "start_utc", "direction", "quantity", "price", "price_source", "amount_eur", "rule_id"),
    "assumptions",
)


def stored_rows(files: Sequence[Path], table: str, only: Sequence[str] = ()) -> str:
    """A subquery with today's columns of `inputs/<name>` or `results/<name>`, or `only` some of them.

    A column that an earlier release's files lack is null, and with no files there are no rows.
    """
    types = stored_columns()[table]
    names = only or list(types)
    empty = f"select {', '.join(f'null::{types[name]} as {name}' for name in names)} where false"
    both = f"from {read_parquet(files)} union all by name {empty}" if files else empty
    return f"(select {', '.join(names)} from ({both}))"


def create_run_tables(connection: duckdb.DuckDBPyConnection, run: Run) -> None:
    tables = {f"results/{name}": () for name in _RESULTS} | {f"inputs/{name}": () for name in _INPUTS}
    for table, only in (tables | {"results/ledger": _LEDGER}).items():
        rows = stored_rows(run.table_paths(table), table, only)
        connection.execute(f"create or replace view run_{table.partition('/')[2]} as from {rows}")
    of_service = [(code, known.service) for code, known in components().items()]
    harmless = [(row["check_id"],) for row in seed_rows("checks") if row["effect"] == "harmless"]
    rulebook: list[tuple[str, str, Sequence[Sequence[object]]]] = [
        ("components", "component varchar, service varchar", of_service),
        ("harmless_checks", "check_id varchar", harmless),
        ("unheld_texts", "service varchar, first_date date, last_date date", list(_unheld_texts())),
    ]
    for table, columns, cells in rulebook:
        values = ", ".join(f"({', '.join(map(literal, row))})" for row in cells)
        connection.execute(
            f"create or replace table {table} ({columns}); insert into {table} values {values}"
        )


def _unheld_texts() -> Iterator[tuple[str, object, object]]:
    """The days on which a service is known to follow a text that Cuadre does not hold."""
    for text in seed_rows("missing_texts"):
        for service in text["services"].split():
            yield service, text["valid_from"] or date.min, text["valid_to"] or date.max
    for code, one in services().items():
        if one.settled_from > date.min:
            yield code, date.min, one.settled_from - timedelta(days=1)
