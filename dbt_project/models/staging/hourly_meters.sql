-- One row per unit and hour that has an hourly meter. Sorted, and without its place in a file, so that a correction
-- to other days leaves these rows as they were.

select
    unit,
    start_utc,
    minutes,
    energy_mwh,
    quarters_mwh
from {{ ref('busbar_meters') }}
where minutes = 60
order by unit, start_utc
