-- One row per unit and period whose meter is provisional or estimated, with one of the rows that say so.
{{ config(materialized='view') }}

select distinct on (unit, start_utc, minutes)
    unit,
    date as delivery_date,
    period,
    minutes,
    start_utc,
    source_file,
    source_row
from {{ source('inputs', 'meters') }}
where quality in ('provisional', 'estimated')
order by unit, start_utc, minutes, source_file, source_row
