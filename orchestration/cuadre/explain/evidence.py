"""Finds the stored input rows that a ledger line's evidence selects."""

from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any

import duckdb

from cuadre.explain.marginals import LADDER_ROLE, bears_on_price
from cuadre.sqltext import literal, read_parquet
from cuadre.warehouse import Run

Record = dict[str, Any]

_LADDER_HEADING = "candidates for the marginal, best price first"
_PLACE_COLUMNS = ("source_file", "source_row")
# A span of these roles holds both directions, and only the line's own bears on it.
_DIRECTED_ROLES = {"offer", "previous month", LADDER_ROLE, "tertiary price"}
_BEST_FIRST = {
    "tertiary_activations": "if(direction = 'up', -price_eur_mwh, price_eur_mwh)",
    "reserve_assignments": "-price_eur_mw",
}


@dataclass(frozen=True)
class InputRow:
    role: str
    table: str
    source_file: str
    source_row: int
    values: Record

    def shown(self) -> dict[str, str]:
        """The values that it has. A time is marked as UTC, since the user's file may hold local ones."""
        return {
            name: f"{value} UTC" if isinstance(value, datetime) and not name.endswith("_utc") else str(value)
            for name, value in self.values.items()
            if value is not None
        }


def records(connection: duckdb.DuckDBPyConnection, query: str) -> list[Record]:
    result = connection.execute(query)
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]


def input_rows(connection: duckdb.DuckDBPyConnection, run: Run, line: Record) -> list[InputRow]:
    """In the order of the line's evidence, each row once; but a ladder is whole, with the line's own row."""
    selectors = line["evidence"] or []
    subjects = list(dict.fromkeys(_subject(selector) for selector in selectors))
    ordered = sorted(selectors, key=lambda selector: subjects.index(_subject(selector)))
    found: dict[tuple[object, ...], InputRow] = {}
    for (role, table), group in groupby(ordered, _subject):
        is_ladder = role == LADDER_ROLE and table in _BEST_FIRST
        heading = _LADDER_HEADING if is_ladder else role
        for row in records(connection, _query(run, line, role, table, list(group))):
            place = (is_ladder, table, row["source_file"], row["source_row"], row.get("start_utc"))
            values = {name: value for name, value in row.items() if name not in _PLACE_COLUMNS}
            found.setdefault(place, InputRow(heading, table, row["source_file"], row["source_row"], values))
    return list(found.values())


def _subject(selector: Record) -> tuple[str, str]:
    return selector["role"], selector["input_table"]


def _query(run: Run, line: Record, role: str, table: str, selectors: list[Record]) -> str:
    columns = set(run.manifest["tables"][f"inputs/{table}"]["columns"])
    conditions = [" or ".join(_condition(run, line, selector, columns) for selector in selectors)]
    conditions.append(bears_on_price(line, run.manifest["scope"], role, table))
    if table == "schedules":
        conditions.append(f"programme = {literal(role)}")
    if table == "prices" and role in ("PMD", "PMED"):
        conditions.append("market = 'day_ahead'")
    if role in _DIRECTED_ROLES and "direction" in columns:
        conditions.append(f"direction = {literal(line['direction'])}")
    order = [_BEST_FIRST[table]] if role == LADDER_ROLE and table in _BEST_FIRST else []
    order += [column for column in ("start_utc", *_PLACE_COLUMNS) if column in columns]
    return (
        f"from {read_parquet(run.input_paths(table))} where ({') and ('.join(conditions)}) "
        f"order by {', '.join(order)}"
    )


def _condition(run: Run, line: Record, selector: Record, columns: set[str]) -> str:
    parts = [
        f"{name} = {literal(selector[name])}"
        for name in (*_PLACE_COLUMNS, "unit")
        if selector[name] is not None
    ]
    holds_on_day = (
        f"{literal(line['delivery_date'])}::date between "
        "coalesce(valid_from, date '0001-01-01') and coalesce(valid_to, date '9999-12-31')"
    )
    if selector["zone"] is not None:
        zone = literal(selector["zone"])
        members = f"select unit from {read_parquet(run.input_paths('units'))} where zone = {zone}"
        parts.append(f"(unit = {zone} or unit in ({members} and {holds_on_day}))")
    if selector["from_utc"] is not None:
        start, end = (f"{literal(selector[name])}::timestamp" for name in ("from_utc", "to_utc"))
        if "start_utc" in columns:
            length = "to_minutes(minutes)" if "minutes" in columns else "interval 15 minute"
            # The plain bounds let DuckDB skip row groups; no period is longer than an hour.
            parts.append(f"start_utc < {end} and start_utc > {start} - interval 1 hour")
            parts.append(f"start_utc + {length} > {start}")
        elif "from_time" in columns:
            parts.append(f"from_time < {end} and to_time > {start}")
        elif "date" in columns:
            parts.append(f"date = {literal(line['delivery_date'])}::date")
        elif "valid_from" in columns:
            parts.append(holds_on_day)
    return f"({' and '.join(parts)})"
