-- One row per assignment of secondary capacity and period, and one for each offer that falls short of it
-- (P.O. 14.4 §17.1 to §17.3). An hourly MW holds in each quarter-hour, and the price is that of the period.

{% set priced = with_published_price(source('inputs', 'secondary_capacity'), 'secondary_capacity') %}

select
    rules.rule,
    cast(case rule
        when 'secondary.capacity' then assigned_mw
        when 'secondary.offer_shortfall' then if(offered_mw < assigned_mw, offered_mw - assigned_mw, 0)
        when 'secondary.backup_shortfall' then if(backup_mw < assigned_mw, backup_mw - assigned_mw, 0)
    end as decimal(18, 3)) as quantity,
    case rule
        when 'secondary.capacity' then published_price
        when 'secondary.offer_shortfall' then {{ to_cent(times('secondary_offer_penalty', 'published_price')) }}
        when 'secondary.backup_shortfall' then {{ to_cent(times('secondary_backup_penalty', 'published_price')) }}
    end as price,
    if(rule = 'secondary.capacity', 'published', 'rule') as price_source,
    -- What the line keeps.
    concat_ws('|', given_unit, direction) as item,
    unit, participant, brp, start_utc, minutes, direction, part, assigned_mw, offered_mw, backup_mw,
    published_price, secondary_offer_penalty, secondary_backup_penalty, source_file, source_row, price_file, price_row,
    price_minutes > least(minutes, secondary_capacity_minutes) as is_price_hourly
from ({{ booked_to_zone('(' ~ priced ~ ')') }}) as assignments
inner join {{ ref('day_coefficients') }} as coefficients on assignments.date = coefficients.delivery_date
cross join (
    values ('secondary.capacity'), ('secondary.offer_shortfall'), ('secondary.backup_shortfall')
) as rules (rule)
where quantity != 0 and (rule = 'secondary.capacity' or has_secondary_penalties)
