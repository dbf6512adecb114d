-- One row per quarter-hour of each watched day, with its schedule, telemetry and meter.

with days as not materialized (
    select
        *,
        {{ has_any_programme('unit', 'delivery_date') }} as has_programme
    from {{ ref('watched_days') }}
),

month_quarters as (
    select * from {{ ref('calendar') }}
    where in_month
),

telemetry as not materialized (
    select * from {{ source('inputs', 'telemetry_quarters') }}
),

given_schedules as (
    select * from {{ source('inputs', 'schedules') }}
    where unit in (select days.unit from days)
),

schedules as (
    {{ final_schedule('given_schedules') }}
),

meters as (
    select * from {{ ref('measures') }}
    where source = 'meter' and unit in (select days.unit from days)
)

select
    days.* exclude (has_programme),
    month_quarters.start_utc,
    month_quarters.hour_start_utc,
    coalesce(schedules.energy_mwh, if(days.has_programme, 0, null)) as schedule_mwh,
    telemetry.energy_mwh as telemetry_mwh,
    telemetry.min_mw,
    telemetry.max_mw,
    coalesce(quarterly.energy_mwh, {{ meter_quarter('hourly', 'month_quarters.quarter_of_hour') }})
        as meter_mwh,
    -- The order of the `measures` model.
    coalesce(quarterly.energy_mwh, telemetry.energy_mwh, meter_mwh) as measure_mwh,
    quarterly.energy_mwh is null and hourly.energy_mwh is not null as is_hourly_meter
from days
inner join month_quarters on days.delivery_date = month_quarters.delivery_date
left join schedules on days.unit = schedules.unit and month_quarters.start_utc = schedules.start_utc
left join telemetry on days.unit = telemetry.unit and month_quarters.start_utc = telemetry.start_utc
left join meters as quarterly on days.unit = quarterly.unit and month_quarters.start_utc = quarterly.start_utc
left join
    {{ ref('hourly_meters') }} as hourly
    on days.unit = hourly.unit and month_quarters.hour_start_utc = hourly.start_utc
