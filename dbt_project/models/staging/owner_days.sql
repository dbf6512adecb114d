-- One row per row of `units` and day of the month on which it holds. A unit with several owners has one for each.
{{ config(materialized='ephemeral') }}

with days as (
    select distinct delivery_date from {{ ref('calendar') }}
    where in_month
)

select
    units.* exclude (brp, share, valid_from, valid_to),
    days.delivery_date,
    coalesce(units.brp, units.participant) as brp,
    coalesce(units.share, 100) as share,
    units.kind in ('generation', 'import') as is_sale
from {{ source('inputs', 'units') }} as units
inner join days
    on
        days.delivery_date between coalesce(units.valid_from, days.delivery_date)
        and coalesce(units.valid_to, days.delivery_date)
