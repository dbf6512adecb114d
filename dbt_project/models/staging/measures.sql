-- One row per unit and quarter-hour that has a measure, from the day before the month.
-- Sorted, so that equal rows make equal files, and a correction to other days leaves them as they were.
{{ config(materialized='view', tags=['stored']) }}

select
    unit,
    start_utc,
    energy_mwh,
    'meter' as source
from {{ ref('busbar_meters') }}
where minutes = 15
union all
select
    unit,
    start_utc,
    energy_mwh,
    source
from {{ ref('fallback_measures') }}
order by unit, start_utc
