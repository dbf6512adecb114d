-- One row per input row of secondary energy and period, as a line of its zone (P.O. 14.4 §7.1, §7.2).

select
    *,
    if(row_price is null, 'secondary.energy_system_price', 'secondary.energy') as rule,
    concat_ws('|', given_unit, direction) as item,
    energy_mwh as quantity,
    'published' as price_source,
    count(distinct given_unit = unit) over (partition by unit, direction, start_utc) = 2 as is_also_given_by_unit
from ({{ booked_to_zone(ref('secondary_energy')) }})
