-- One row per quarter-hour of the calendar: the day-ahead price (PMD), null where it is missing.
-- A quarter-hour of an hourly market takes the hour's price.
{{ config(tags=['stored']) }}

with day_ahead as (
    select * from {{ source('inputs', 'prices') }}
    where market = 'day_ahead'
)

select
    calendar.start_utc,
    calendar.start_local,
    calendar.hour_start_utc,
    calendar.delivery_date,
    calendar.quarter,
    calendar.in_month,
    coalesce(quarterly.price_eur_mwh, hourly.price_eur_mwh) as pmd_eur_mwh,
    -- One quarter-hourly price makes its whole hour quarter-hourly.
    min(coalesce(quarterly.minutes, hourly.minutes)) over (partition by calendar.hour_start_utc) as price_minutes,
    coalesce(quarterly.source_file, hourly.source_file) as source_file,
    coalesce(quarterly.source_row, hourly.source_row) as source_row
from {{ ref('calendar') }} as calendar
left join day_ahead as quarterly on calendar.start_utc = quarterly.start_utc and quarterly.minutes = 15
left join day_ahead as hourly on calendar.hour_start_utc = hourly.start_utc and hourly.minutes = 60
