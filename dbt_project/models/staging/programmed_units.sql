-- One row per unit and day on which it has a row in any programme, even one of zero.

select distinct
    unit,
    date as delivery_date
from {{ source('inputs', 'schedules') }}
