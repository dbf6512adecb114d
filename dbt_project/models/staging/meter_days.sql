-- One row per unit, day and file of the meters, so that no model of the whole month has to read them all.

select
    unit,
    date as delivery_date,
    source_file,
    min(source_row) as source_row,
    count(*) as row_count
from {{ source('inputs', 'meters') }}
group by unit, date, source_file
