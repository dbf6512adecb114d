"""What the report's charts draw. A missing value stays null."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import duckdb

from cuadre.core.periods import Month
from cuadre.core.sqltext import literal
from cuadre.errors import UsageError
from cuadre.messages import Message
from cuadre.workbench.figures.selection import IS_PENALTY
from cuadre.workbench.figures.totals import LINE_COLUMNS
from cuadre.workbench.reading import Record, records

PRICES = """
select delivery_date, start_utc, price_eur_mwh from day_ahead_prices
where price_eur_mwh is not null order by start_utc
"""

MARGINALS = """
select if(kind = 'scheduled', kind, 'direct') as kind, direction, delivery_date, start_utc, price_eur_mwh
from tertiary_marginal_prices where price_eur_mwh is not null order by all
"""

PRICE_RANGE = """
select
    count(*) - count(price_eur_mwh) as missing_quarters,
    count(*) filter (where price_eur_mwh < 0) * 0.25 as negative_hours,
    min(price_eur_mwh) as lowest,
    max(price_eur_mwh) as highest
from day_ahead_prices
"""

_RANKED = """
select unit from reconciliation_days group by unit order by sum(abs_deviation_mwh) desc nulls last, unit
"""

_QUARTERS = """
select unit, delivery_date, start_utc, schedule_mwh, telemetry_mwh, meter_mwh
from reconciliation where unit in ({units}) order by start_utc
"""

# An hour that lacks a quarter-hour is missing, since its sum would look like a fall.
_HOURS = """
select unit, date_trunc('hour', start_utc) as start_utc, 60 as minutes,
    if(count(schedule_mwh) = 4, sum(schedule_mwh), null) as schedule_mwh,
    if(count(telemetry_mwh) = 4, sum(telemetry_mwh), null) as telemetry_mwh,
    if(count(meter_mwh) = 4, sum(meter_mwh), null) as meter_mwh
from reconciliation where unit in ({units}) group by 1, 2 order by 2
"""


@dataclass(frozen=True)
class ChartedUnit:
    """`days` holds the rows of `reconciliation_days`. `lines` are a day's main ones."""

    unit: str
    hours: list[Record]
    days: dict[date, Record]
    quarters: dict[date, list[Record]]
    lines: dict[date, list[Record]]


def units_by_deviation(
    connection: duckdb.DuckDBPyConnection, month: Month, first: Sequence[str]
) -> list[str]:
    """Every unit with a schedule or a measure: those of `first`, and then those that deviated most."""
    ranked = [row["unit"] for row in records(connection, _RANKED)]
    if unknown := [unit for unit in first if unit not in ranked]:
        raise UsageError(
            Message(
                "{month} has no schedule, telemetry or meter of unit {unit!r} to chart",
                month=month,
                unit=unknown[0],
            )
        )
    return list(dict.fromkeys([*first, *ranked]))


def charted_units(
    connection: duckdb.DuckDBPyConnection, units: list[str], most_lines: int
) -> list[ChartedUnit]:
    """A day's lines are its penalties first, and then its largest."""
    charted = {unit: ChartedUnit(unit, [], {}, {}, {}) for unit in units}
    codes = ", ".join(map(literal, units)) or "null"
    order = f"{IS_PENALTY} desc, abs(amount_eur) desc nulls first, line_id"
    lines = f"""
        select {LINE_COLUMNS} from ledger where unit in ({codes})
        qualify row_number() over (partition by unit, delivery_date order by {order}) <= {most_lines}
        order by {order}
    """
    for row in records(connection, _HOURS.format(units=codes)):
        charted[row["unit"]].hours.append(row)
    for row in records(
        connection, f"from reconciliation_days where unit in ({codes}) order by delivery_date"
    ):
        charted[row["unit"]].days[row["delivery_date"]] = row
    for row in records(connection, _QUARTERS.format(units=codes)):
        charted[row["unit"]].quarters.setdefault(row["delivery_date"], []).append(row)
    for row in records(connection, lines):
        charted[row["unit"]].lines.setdefault(row["delivery_date"], []).append(row)
    return list(charted.values())
