-- One row per day of the calendar, with the instants at which it begins and ends.
{{ config(materialized='ephemeral') }}

select
    delivery_date,
    min(start_utc) as from_utc,
    max(start_utc) + interval 15 minute as to_utc
from {{ ref('calendar') }}
group by delivery_date
