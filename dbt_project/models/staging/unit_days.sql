-- One row per unit and day of the month on which its row of `units` holds.

with days as (
    select distinct delivery_date from {{ ref('calendar') }}
    where in_month
)

select
    units.* exclude (brp, valid_from, valid_to),
    days.delivery_date,
    coalesce(units.brp, units.participant) as brp,
    units.kind in ('generation', 'import') as is_sale
from {{ source('inputs', 'units') }} as units
inner join days
    on
        days.delivery_date between coalesce(units.valid_from, days.delivery_date)
        and coalesce(units.valid_to, days.delivery_date)
