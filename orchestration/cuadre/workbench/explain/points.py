"""Finds the readings of the metering points behind the meters that lines cite."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

import duckdb

from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.reading import Record, records

# A retailer has tens of thousands, which `stored_inputs.meter_readings` lists.
MOST_POINTS = 50

# A meter's unit, tariff, start and minutes.
MeterKey = tuple[str, str | None, datetime, int]

# An hour's sum takes a point's quarter-hours unless the point has a valid reading of the hour itself.
_POINTS = """
with meters (unit, tariff, start_utc, minutes) as (values {meters}),
readings as (
    select readings.* replace (points.unit as unit, coalesce(points.tariff, readings.tariff) as tariff)
    from {readings} as readings
    inner join {points} as points on readings.point = points.point
        and (readings.date between points.valid_from and points.valid_to) is not false
    where readings.date between {first_day} and {last_day} and readings.quality is distinct from 'invalid'
),
parts as (
    select meters.start_utc as meter_utc, meters.minutes as meter_minutes, readings.*
    from meters inner join readings
        on meters.unit = readings.unit and meters.tariff::varchar is not distinct from readings.tariff
        and date_trunc('hour', meters.start_utc) = date_trunc('hour', readings.start_utc)
        and (meters.minutes = 60 or (readings.minutes = 15 and meters.start_utc = readings.start_utc))
    qualify readings.minutes = max(readings.minutes) over (partition by meter_utc, meter_minutes, point)
)
select *, count(*) over meter as readings_added
from parts
window meter as (partition by unit, tariff, meter_utc, meter_minutes)
qualify row_number() over (
    meter order by coalesce(quality, 'firm') = 'firm', abs(energy_mwh) desc, point, start_utc
) <= {most}
order by point, start_utc
"""


def meter_key(meter: Record) -> MeterKey:
    return meter["unit"], meter.get("tariff"), meter["start_utc"], meter["minutes"]


def readings_behind(
    connection: duckdb.DuckDBPyConnection, run: Run, meters: Collection[Record]
) -> dict[MeterKey, list[Record]]:
    """Of many, those that are not firm and then the largest. Each tells how many `readings_added` up."""
    found: dict[MeterKey, list[Record]] = defaultdict(list)
    if not meters or not run.manifest["tables"].get("inputs/meter_readings", {}).get("rows"):
        return found
    days = [meter["date"] for meter in meters]
    query = _POINTS.format(
        meters=", ".join(
            f"({literal(unit)}, {literal(tariff)}, {literal(start_utc)}::timestamp, {minutes})"
            for unit, tariff, start_utc, minutes in set(map(meter_key, meters))
        ),
        readings=read_parquet(run.input_paths("meter_readings")),
        points=read_parquet(run.input_paths("metering_points")),
        first_day=literal(min(days)),
        last_day=literal(max(days)),
        most=MOST_POINTS,
    )
    for row in records(connection, query):
        found[row["unit"], row["tariff"], row.pop("meter_utc"), row.pop("meter_minutes")].append(row)
    return found
