-- One row per failure of a zone to follow secondary regulation, at the operator's figures (P.O. 14.4 §7.3).

with given as (
    select
        *,
        date as delivery_date
    from {{ source('inputs', 'secondary_shortfalls') }}
    where energy_mwh > 0
)

select
    *,
    'secondary.non_delivery_' || kind as rule,
    concat_ws('|', given_unit, kind, direction) as item,
    energy_mwh as not_provided_mwh,
    price_eur_mwh as row_price,
    -energy_mwh as quantity,
    price_eur_mwh as price,
    'published' as price_source
from ({{ booked_to_zone('given') }})
where has_secondary_penalties
