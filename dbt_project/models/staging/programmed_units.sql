-- One row per unit and day on which it has a row in any programme, even one of zero.

select distinct
    unit,
    delivery_date
from {{ ref('schedule_days') }}
