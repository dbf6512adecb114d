"""The clock time of a finding, which holds its period's number and not its length."""

import re

import duckdb

from cuadre.core.periods import period_start_utc
from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.figures.source_rows import tables_by_file
from cuadre.workbench.reading import Record

_LAST_HOUR = 25
# These patterns go by a finding's check and its reference.
_BY_THE_HOUR = re.compile(r"^(reserve_|srad_hour|nobody_to_charge|constraint_offer_mandatory)|P\.O\. 3\.9")
_BY_THE_QUARTER = re.compile(r"^(tertiary_|telemetry_|srap_|deviation )|P\.O\. 7\.3")


def add_clock_times(connection: duckdb.DuckDBPyConnection, run: Run, findings: list[Record]) -> None:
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


def _minutes_by_kind(finding: Record) -> int | None:
    kind = f"{finding['check_id']} {finding['reference']}"
    if (finding["period"] or 0) > _LAST_HOUR:
        return 15
    return 60 if _BY_THE_HOUR.search(kind) else 15 if _BY_THE_QUARTER.search(kind) else None


def one_of(column: str, findings: list[Record]) -> str:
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
                where {one_of("source_file", cited)} and {one_of("source_row", cited)}
            """)
            found |= {row[:-1]: row[-1] for row in rows.fetchall()}
    return found


def _minutes_of_units(
    connection: duckdb.DuckDBPyConnection, findings: list[Record]
) -> dict[tuple[object, ...], int]:
    """By the result that each check is about; and with no check, by the unit's lines of constraints."""
    if not findings:
        return {}
    same_days = f"{one_of('unit', findings)} and {one_of('delivery_date', findings)}"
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
