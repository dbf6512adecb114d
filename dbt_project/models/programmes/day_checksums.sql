-- One row per programme or step, unit and day: its energies added up with a different weight for each period.
{{ config(tags=['by_days']) }}

select
    programme,
    unit,
    delivery_date,
    min(minutes) = 60 as is_hourly,
    {{ checksum(hour_of('start_utc')) }} as by_hour,
    {{ checksum('start_utc') }} as by_quarter
from {{ ref('programme_rows') }}
group by programme, unit, delivery_date
