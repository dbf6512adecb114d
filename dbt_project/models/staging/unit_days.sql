-- One row per unit and day of the month on which its row of `units` holds.

with days as (
    select distinct delivery_date from {{ ref('calendar') }}
    where in_month
)

select
    units.* exclude (brp, fast_start, valid_from, valid_to),
    days.delivery_date,
    coalesce(units.brp, units.participant) as brp,
    coalesce(units.fast_start, false) as fast_start,
    units.kind in ('generation', 'import') as is_sale
from {{ source('inputs', 'units') }} as units
inner join days
    on
        days.delivery_date between coalesce(units.valid_from, days.delivery_date)
        and coalesce(units.valid_to, days.delivery_date)
