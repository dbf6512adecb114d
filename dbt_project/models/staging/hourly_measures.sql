-- One row per unit and hour that has a measure. An hourly meter outranks its four quarter-hours.

with parts as (
    select
        unit,
        {{ hour_of('start_utc') }} as start_utc,
        energy_mwh,
        source = 'telemetry' as is_telemetry,
        false as is_hourly_meter
    from {{ ref('measures') }}
    union all
    select
        unit,
        start_utc,
        energy_mwh,
        false as is_telemetry,
        true as is_hourly_meter
    from {{ ref('hourly_meters') }}
)

select
    unit,
    start_utc,
    cast(coalesce(any_value(energy_mwh) filter (where is_hourly_meter), sum(energy_mwh)) as decimal(18, 3))
        as energy_mwh,
    bool_or(is_telemetry) and not bool_or(is_hourly_meter) as uses_telemetry
from parts
group by unit, start_utc
-- An hourly meter fills every quarter that lacks a better measure, so it always comes with four.
having count(*) >= 4
