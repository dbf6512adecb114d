"""All that a run knows of one unit on one day."""

from dataclasses import dataclass
from datetime import date, timedelta

import duckdb

from cuadre.core.periods import day_start_utc
from cuadre.core.sqltext import literal
from cuadre.workbench.figures.selection import IS_PENALTY
from cuadre.workbench.figures.totals import LINE_COLUMNS
from cuadre.workbench.reading import Record, records

_PRICES = """
select 'day-ahead' as kind, start_utc, 15 as minutes, price_eur_mwh as price
from day_ahead_prices where {that_day}
union all
select unnest(['long', 'short']), start_utc, minutes, unnest([up_price_eur_mwh, down_price_eur_mwh])
from imbalance_prices where {that_day}
"""


@dataclass(frozen=True)
class UnitDay:
    """`group_lines` are the penalties and the imbalance that are booked to the unit's zone or BRP."""

    day: date
    programmes: list[Record]
    quarters: list[Record]
    prices: list[Record]
    imbalances: list[Record]
    lines: list[Record]
    group_lines: list[Record]


def unit_rows(connection: duckdb.DuckDBPyConnection, code: str, day: date | None) -> list[Record]:
    """The rows of the units table for a unit; and for a zone or a BRP, those of its members."""
    holds = f"{literal(day)}::date between coalesce(valid_from, date '0001-01-01') and "
    holds += "coalesce(valid_to, date '9999-12-31')"
    query = f"""
        select unit, kind, participant, coalesce(brp, participant) as brp, zone, technology, max_mw
        from stored_inputs.units
        where {literal(code)} in (unit, zone, coalesce(brp, participant)) and {holds if day else "true"}
        qualify row_number() over (partition by unit order by valid_from desc) = 1
        order by unit
    """
    return records(connection, query)


def unit_day(
    connection: duckdb.DuckDBPyConnection, unit: str, day: date, described: Record | None
) -> UnitDay:
    """`described` is the unit's row of the units table. A zone or a BRP has none."""
    start, end = (f"{literal(day_start_utc(day + timedelta(days=after)))}::timestamp" for after in (0, 1))
    that_day = f"start_utc >= {start} and start_utc < {end}"
    own = f"unit = {literal(unit)} and {that_day}"
    zone, brp = (literal(described and described[name]) for name in ("zone", "brp"))
    # A unit in a zone answers for its balancing energy with the zone, and for its imbalance with its BRP.
    of_group = f"""
        unit != {literal(unit)} and {that_day} and (
            (unit = coalesce({zone}, {brp}) and {IS_PENALTY}) or (unit = {brp} and component = 'imbalance')
        )
    """
    queries = {
        "programmes": f"""
            select programme, start_utc, minutes, energy_mwh from stored_inputs.schedules where {own}
        """,
        "quarters": f"select * exclude (run_id, month, start_local, period) from reconciliation where {own}",
        "prices": _PRICES.format(that_day=that_day),
        "imbalances": f"select * exclude (run_id, month, period) from unit_imbalances where {own}",
        "lines": f"select {LINE_COLUMNS} from ledger where {own}",
        "group_lines": f"select {LINE_COLUMNS} from ledger where {of_group}",
    }
    found = {
        name: records(connection, f"from ({query}) order by start_utc, 1") for name, query in queries.items()
    }
    return UnitDay(day, **found)
