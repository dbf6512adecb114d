-- One row per schedule row or step. A step takes the name of a programme, and has no place in a file.
{{ config(materialized='ephemeral') }}

select
    programme,
    unit,
    date as delivery_date,
    start_utc,
    minutes,
    energy_mwh,
    source_file,
    source_row
from {{ source('inputs', 'schedules') }}
union all by name
select
    step as programme,
    unit,
    delivery_date,
    start_utc,
    minutes,
    energy_mwh
from {{ ref('programme_steps') }}
