-- One row per programme, unit, day and file. Programmes are the largest input, so they are summed up once, here.

select
    programme,
    unit,
    date as delivery_date,
    source_file,
    min(source_row) as source_row,
    count(*) as row_count,
    {{ checksums() }}
from {{ source('inputs', 'schedules') }}
left join {{ checksum_weights() }} as weights using (start_utc)
group by programme, unit, date, source_file
