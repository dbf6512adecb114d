-- One row per unit and hour in which the statement gives the energy of its adjustment cost. That energy is Red
-- Eléctrica's own measure of the hour, and each of the hour's entries repeats it.
{{ config(materialized='ephemeral') }}

select
    unit,
    date as delivery_date,
    start_utc,
    abs(quantity) as consumption_mwh,
    source_file,
    source_row
from {{ source('inputs', 'statement') }}
where component = 'adjustment_cost' and minutes = 60 and quantity is not null
qualify row_number() over (
    partition by unit, start_utc order by consumption_mwh desc, source_file asc, source_row asc
) = 1
