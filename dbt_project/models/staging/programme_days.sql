-- One row per programme and day for which the inputs hold it. On such a day an absent row means zero.

select distinct
    programme,
    date as delivery_date
from {{ source('inputs', 'schedules') }}
