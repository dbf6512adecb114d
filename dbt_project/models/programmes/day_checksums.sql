-- One row per programme or step, unit and day: its energies added up with a different weight for each period.
{{ config(materialized='ephemeral') }}

select
    programme,
    unit,
    delivery_date,
    min(least_minutes) as least_minutes,
    sum(by_hour) as by_hour,
    sum(by_quarter) as by_quarter
from {{ ref('schedule_days') }}
group by programme, unit, delivery_date
union all
select
    step as programme,
    unit,
    delivery_date,
    {{ checksums() }}
from {{ ref('programme_steps') }}
inner join {{ checksum_weights() }} as weights using (start_utc)
group by step, unit, delivery_date
