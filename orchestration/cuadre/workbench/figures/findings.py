"""Findings by euros at stake, each with its clock time and its lines; and what a run could not check."""

import re
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import duckdb

from cuadre.core.periods import period_start_utc
from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.figures.selection import IS_PENALTY, matching
from cuadre.workbench.figures.source_rows import tables_by_file
from cuadre.workbench.reading import Record, records

_SEVERITY_ORDER = "list_position(['error', 'warning', 'info'], severity)"
_COLUMNS = """
    severity, check_id, unit, delivery_date, period, message, amount_eur, quantity, reference, source_file,
    source_row
"""
_LAST_HOUR = 25
_LINES_SHOWN = 3
# A finding holds a period's number and not its length. These patterns go by its check and its reference.
_BY_THE_HOUR = re.compile(r"^(reserve_|srad_hour|nobody_to_charge|constraint_offer_mandatory)|P\.O\. 3\.9")
_BY_THE_QUARTER = re.compile(r"^(tertiary_|telemetry_|srap_|deviation )|P\.O\. 7\.3")

COVERAGE = """
select service, item, checked, unchecked, note from coverage
where unchecked > 0 or item like '%checks' order by unchecked = 0, service, item
"""

PASSED_OVER = """
select service, direction, unit, delivery_date, start_utc, minutes, offer_id, offer_price, price, replayed,
    quantity_unit, amount_eur
from replay_differences where difference = 'passed_over'
order by abs(amount_eur) desc nulls last, start_utc, unit, offer_id
"""


class FoundLine(NamedTuple):
    line_id: str
    component: str
    amount_eur: Decimal | None

    def __str__(self) -> str:
        return self.line_id


def findings_query(
    check: str | None = None, unit: str | None = None, day: date | None = None, of_a_kind: int | None = None
) -> str:
    """`of_a_kind` keeps one kind from filling a short list."""
    order = f"abs(amount_eur) desc nulls last, {_SEVERITY_ORDER}, delivery_date, period, unit, message"
    cut = f"qualify row_number() over (partition by check_id order by {order}) <= {of_a_kind}"
    return f"""
        select {_COLUMNS} from findings where {matching(check_id=check, unit=unit, delivery_date=day)}
        {cut if of_a_kind else ""} order by {order}
    """


def not_made_query(unit: str | None = None, day: date | None = None) -> str:
    """`unvalued` counts the checks whose stake cannot be told, and which `at_stake_eur` leaves out."""
    return f"""
        select component, missing, count(*) as checks, count(distinct unit) as units, min(unit) as first_unit,
            sum(at_stake_eur) as at_stake_eur, count(*) - count(at_stake_eur) as unvalued
        from checks_not_made where {matching(unit=unit, delivery_date=day)}
        group by component, missing order by at_stake_eur desc nulls last, component, missing
    """


def finding_kinds(
    connection: duckdb.DuckDBPyConnection, unit: str | None = None, day: date | None = None
) -> list[Record]:
    query = f"""
        select severity, check_id, count(*) as findings, sum(abs(amount_eur)) as at_stake_eur,
            min(message) as example
        from findings where {matching(unit=unit, delivery_date=day)} group by severity, check_id
        order by at_stake_eur desc nulls last, {_SEVERITY_ORDER}, findings desc, check_id
    """
    return records(connection, query)


def locate(connection: duckdb.DuckDBPyConnection, run: Run, findings: list[Record]) -> None:
    """Gives each finding its clock time, and `lines`: the main ones of its unit in its first period."""
    _add_clock_times(connection, run, findings)
    _add_lines(connection, findings)


def _add_clock_times(connection: duckdb.DuckDBPyConnection, run: Run, findings: list[Record]) -> None:
    """Gives each finding `start_utc` and `minutes`, which are null if its period's length is unknown."""
    for finding in findings:
        finding["minutes"] = _minutes_by_kind(finding)
    timed = [finding for finding in findings if finding["delivery_date"] and finding["period"]]
    unknown = [finding for finding in timed if finding["minutes"] is None]
    of_rows = _minutes_of_rows(connection, run, unknown)
    of_units = _minutes_of_units(connection, unknown)
    for finding in unknown:
        when = finding["delivery_date"], finding["period"]
        of_row = of_rows.get((finding["source_file"], finding["source_row"], *when))
        of_check = of_units.get((finding["check_id"], finding["unit"], *when))
        finding["minutes"] = of_check or of_row or of_units.get((None, finding["unit"], *when))
    for finding in findings:
        parts = finding["delivery_date"], finding["period"], finding["minutes"]
        finding["start_utc"] = period_start_utc(*parts) if all(parts) else None


def _add_lines(connection: duckdb.DuckDBPyConnection, findings: list[Record]) -> None:
    for finding in findings:
        finding["lines"], finding["line_count"] = [], 0
    timed = [finding for finding in findings if finding["unit"] and finding["start_utc"]]
    if not timed:
        return
    spans = ", ".join(
        f"({number}, {literal(row['unit'])}, {literal(row['start_utc'])}::timestamp, {row['minutes']})"
        for number, row in enumerate(timed)
    )
    # The two lists spare DuckDB the rest of a large ledger.
    query = f"""
        select spans.number, line_id, component, amount_eur
        from ledger inner join (values {spans}) as spans (number, who, from_utc, length)
            on unit = who and start_utc < from_utc + to_minutes(length)
                and start_utc + to_minutes(minutes) > from_utc
        where {_one_of("unit", timed)} and {_one_of("delivery_date", timed)}
        order by {IS_PENALTY} desc, abs(amount_eur) desc nulls first, line_id
    """
    for number, *line in connection.execute(query).fetchall():
        finding = timed[number]
        finding["line_count"] += 1
        if finding["line_count"] <= _LINES_SHOWN:
            finding["lines"].append(FoundLine(*line))


def _minutes_by_kind(finding: Record) -> int | None:
    kind = f"{finding['check_id']} {finding['reference']}"
    if (finding["period"] or 0) > _LAST_HOUR:
        return 15
    return 60 if _BY_THE_HOUR.search(kind) else 15 if _BY_THE_QUARTER.search(kind) else None


def _one_of(column: str, findings: list[Record]) -> str:
    return f"{column} in ({', '.join({literal(finding[column]) for finding in findings})})"


def _minutes_of_rows(
    connection: duckdb.DuckDBPyConnection, run: Run, findings: list[Record]
) -> dict[tuple[object, ...], int]:
    cited = [finding for finding in findings if finding["source_row"]]
    tables_of = tables_by_file(connection, run) if cited else {}
    found: dict[tuple[object, ...], int] = {}
    for table in {table for finding in cited for table in tables_of.get(finding["source_file"], [])}:
        if {"date", "period", "minutes"} <= run.manifest["tables"][f"inputs/{table}"]["columns"].keys():
            rows = connection.execute(f"""
                select source_file, source_row, date, period, minutes
                from {read_parquet(run.input_paths(table))}
                where {_one_of("source_file", cited)} and {_one_of("source_row", cited)}
            """)
            found |= {row[:-1]: row[-1] for row in rows.fetchall()}
    return found


def _minutes_of_units(
    connection: duckdb.DuckDBPyConnection, findings: list[Record]
) -> dict[tuple[object, ...], int]:
    """By the result that each check is about; and with no check, by the unit's lines of constraints."""
    if not findings:
        return {}
    same_days = f"{_one_of('unit', findings)} and {_one_of('delivery_date', findings)}"
    rows = connection.execute(f"""
        select check_id, unit, delivery_date, period, minutes from stored.programme_breaks where {same_days}
        union all
        select 'imbalance_price_differs', null, delivery_date, period, minutes from imbalance_prices
        union all
        select null, unit, delivery_date, period, min(minutes) from ledger
        where {same_days} and service = 'constraints'
        group by all having min(minutes) = max(minutes)
    """)
    return {row[:-1]: row[-1] for row in rows.fetchall()}
