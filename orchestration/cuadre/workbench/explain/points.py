"""Finds the readings of the metering points behind the meters that lines cite."""

import duckdb

from cuadre.core.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.workbench.explain.words import POINT_ROLE

# A retailer has tens of thousands, which `stored_inputs.meter_readings` lists.
MOST_POINTS = 50

# An hour's sum takes a point's quarter-hours unless the point has a valid reading of the hour itself.
_POINTS = """
with meters as (select distinct unit, tariff, date, start_utc, minutes from {meters}),
readings as (
    select readings.* replace (points.unit as unit, coalesce(points.tariff, readings.tariff) as tariff)
    from {readings} as readings
    inner join {points} as points on readings.point = points.point
        and (readings.date between points.valid_from and points.valid_to) is not false
    where readings.date in (select date from meters) and readings.quality is distinct from 'invalid'
),
parts as (
    select meters.start_utc as meter_utc, meters.minutes as meter_minutes, readings.*
    from meters inner join readings
        on meters.unit = readings.unit and meters.tariff is not distinct from readings.tariff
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
"""
_IS_BEHIND = """
cited.unit = behind.unit and cited.tariff is not distinct from behind.tariff
    and cited.start_utc = behind.meter_utc and cited.minutes = behind.meter_minutes
"""
# A line's readings come after all its other rows, in the order of its meters.
_CITED_POINTS = f"""
create table behind as {_POINTS};
create table cited_points as
select line_id, 'infinity'::double as place,
    row_number() over (order by line_id, place, row_order, behind.point, behind.start_utc) as row_order,
    {{role}} as role, behind.point,
    behind.* exclude (point, meter_utc, meter_minutes, readings_added, tariff)
        replace (nullif(behind.included_surplus_mwh, 0) as included_surplus_mwh)
from {{meters}} as cited inner join behind on {_IS_BEHIND};
create or replace table {{meters}} as
select cited.*, readings_added from {{meters}} as cited
left join (select distinct unit, tariff, meter_utc, meter_minutes, readings_added from behind) as behind
    on {_IS_BEHIND}
"""


def add_readings(connection: duckdb.DuckDBPyConnection, run: Run, meters: str) -> str | None:
    """Names a table like `meters`, of the readings behind its rows, if the run has readings.

    Of many, it has those that are not firm and then the largest. `meters` gains the column `readings_added`.
    """
    if not run.manifest["tables"].get("inputs/meter_readings", {}).get("rows"):
        return None
    readings, points = (read_parquet(run.input_paths(name)) for name in ("meter_readings", "metering_points"))
    connection.execute(
        _CITED_POINTS.format(
            meters=meters, readings=readings, points=points, most=MOST_POINTS, role=literal(str(POINT_ROLE))
        )
    )
    return "cited_points"
