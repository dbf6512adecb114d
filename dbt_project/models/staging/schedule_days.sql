-- One row per programme, unit, day and file. Programmes are the largest input, so they are summed up once, here.
-- The checksums are for watched_schedules.
{{ config(tags=['by_days']) }}

select
    programme,
    unit,
    date as delivery_date,
    source_file,
    min(source_row) as source_row,
    count(*) as row_count,
    min(minutes) as least_minutes,
    {{ checksum(hour_of('start_utc')) }} as by_hour,
    {{ checksum('start_utc') }} as by_quarter
from {{ source('inputs', 'schedules') }}
group by programme, unit, date, source_file
