-- One row per programme or step, unit and day: its energies added up with a different weight for each period.
{{ config(tags=['by_days']) }}

with day_rows as (
    select
        programme,
        unit,
        date as delivery_date,
        start_utc,
        minutes,
        energy_mwh
    from {{ source('inputs', 'schedules') }}
    union all
    select
        step as programme,
        unit,
        delivery_date,
        start_utc,
        minutes,
        energy_mwh
    from {{ ref('programme_steps') }}
)

select
    programme,
    unit,
    delivery_date,
    min(minutes) = 60 as is_hourly,
    {{ checksum(hour_of('start_utc')) }} as by_hour,
    {{ checksum('start_utc') }} as by_quarter
from day_rows
group by programme, unit, delivery_date
