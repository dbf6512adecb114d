-- One row per failure of a zone to follow secondary regulation, at the operator's figures (P.O. 14.4 §7.3).

select
    'secondary.non_delivery_' || kind as rule,
    -energy_mwh as quantity,
    price_eur_mwh as price,
    'published' as price_source,
    -- What the line keeps.
    concat_ws('|', given_unit, kind, direction) as item,
    energy_mwh as not_provided_mwh,
    price_eur_mwh as row_price,
    unit, participant, brp, start_utc, minutes, direction, source_file, source_row
from ({{ booked_to_zone(source('inputs', 'secondary_shortfalls')) }})
where has_secondary_penalties and energy_mwh > 0
