-- One row per input row of secondary energy and period, as a line of its zone (P.O. 14.4 §7.1, §7.2).
-- `secondary_energy` chooses the price, because the imbalance price needs it even where this service is skipped.

select
    if(row_price is null, 'secondary.energy_system_price', 'secondary.energy') as rule,
    energy_mwh as quantity,
    price_eur_mwh as price,
    'published' as price_source,
    -- What the line keeps.
    concat_ws('|', given_unit, direction) as item,
    unit, participant, brp, start_utc, minutes, direction, part, assigned_mwh, row_price, published_price,
    source_file, source_row, price_file, price_row,
    count(distinct given_unit = unit) over (partition by unit, direction, start_utc) = 2 as is_also_given_by_unit
from ({{ booked_to_zone(ref('secondary_energy')) }})
