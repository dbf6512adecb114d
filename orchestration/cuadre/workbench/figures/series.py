"""What the report's charts draw. Values become floats, only to be plotted; a missing one stays null."""

from collections.abc import Sequence
from typing import Any

import duckdb

from cuadre.core.periods import Month
from cuadre.core.sqltext import literal
from cuadre.errors import UsageError
from cuadre.workbench.figures.deviations import deviations_query
from cuadre.workbench.figures.selection import IS_PENALTY
from cuadre.workbench.figures.totals import LINE_COLUMNS
from cuadre.workbench.reading import Record, records

_LOCAL_TIME = "strftime(start_local, '%Y-%m-%d %H:%M')"

_PRICES = f"""
select
    list({_LOCAL_TIME} order by start_utc) as times,
    list(price_eur_mwh::double order by start_utc) as prices
from day_ahead_prices having count(price_eur_mwh) > 0
"""

_MARGINALS = f"""
select
    if(kind = 'scheduled', kind, 'direct') as kind,
    direction,
    list({_LOCAL_TIME} order by start_utc, price_eur_mwh) as times,
    list(price_eur_mwh::double order by start_utc, price_eur_mwh) as prices
from tertiary_marginal_prices group by all order by 1 desc, 2 desc
"""

PRICE_RANGE = """
select
    count(*) - count(price_eur_mwh) as missing_quarters,
    count(*) filter (where price_eur_mwh < 0) * 0.25 as negative_hours,
    min(price_eur_mwh) as lowest,
    max(price_eur_mwh) as highest
from day_ahead_prices
"""

_UNIT_DAYS = """
select unit, delivery_date, abs_deviation_mwh::double as deviations, diagnosis as diagnoses,
    faulty_quarters > 0 as faulty
from reconciliation_days where unit in ({units})
"""

_UNIT_SERIES = """
with chosen as materialized (from reconciliation where unit in ({units}))
select
    unit,
    list(schedule_mwh::double order by start_utc) as schedule,
    list(telemetry_mwh::double order by start_utc) as telemetry,
    list(meter_mwh::double order by start_utc) as meter
from (select distinct unit from chosen)
cross join (select start_utc from day_ahead_prices)
left join chosen using (unit, start_utc)
group by unit
"""


def chart_series(
    connection: duckdb.DuckDBPyConnection, month: Month, most_units: int, asked_units: Sequence[str]
) -> dict[str, Any]:
    """A chart with nothing to draw is None."""
    ranked = [row["unit"] for row in records(connection, deviations_query())]
    if unknown := [unit for unit in asked_units if unit not in ranked]:
        raise UsageError(f"{month} has no schedule, telemetry or meter of unit {unknown[0]!r} to chart")
    units = list(dict.fromkeys([*asked_units, *ranked]))[: max(most_units, len(asked_units))]
    return {
        "prices": next(iter(records(connection, _PRICES)), None),
        "marginals": records(connection, _MARGINALS) or None,
        "heat_map": _heat_map(connection, month, units) if units else None,
        "units": _unit_series(connection, units) if units else None,
        "unit_count": len(ranked),
    }


def largest_of_days(connection: duckdb.DuckDBPyConnection, units: list[str], most: int) -> list[Record]:
    """The lines to show under a unit's day: its penalties first, then its largest."""
    order = f"{IS_PENALTY} desc, abs(amount_eur) desc nulls first, line_id"
    query = f"""
        select {LINE_COLUMNS} from ledger where unit in ({", ".join(map(literal, units)) or "null"})
        qualify row_number() over (partition by unit, delivery_date order by {order}) <= {most}
        order by {order}
    """
    return records(connection, query)


def _heat_map(connection: duckdb.DuckDBPyConnection, month: Month, units: list[str]) -> dict[str, Any] | None:
    query = _UNIT_DAYS.format(units=", ".join(map(literal, units)))
    cells = {(row["unit"], row["delivery_date"]): row for row in records(connection, query)}
    if all(cell["deviations"] is None for cell in cells.values()):
        return None
    grids = {
        name: [[cells.get((unit, day), {}).get(name) for day in month.days] for unit in units]
        for name in ("deviations", "diagnoses", "faulty")
    }
    return {"units": units, "days": [str(day) for day in month.days], **grids}


def _unit_series(connection: duckdb.DuckDBPyConnection, units: list[str]) -> dict[str, Any]:
    query = _UNIT_SERIES.format(units=", ".join(map(literal, units)))
    series = {row["unit"]: row for row in records(connection, query)}
    times = connection.execute(f"select {_LOCAL_TIME} from day_ahead_prices order by start_utc").fetchall()
    return {"times": [time for (time,) in times], "series": [series[unit] for unit in units]}
