-- One row per unit and hour with demand response capacity, and one more where some of it was unavailable
-- (P.O. 14.4 §18.1, §18.2).

with hours as (
    select
        given.*,
        days.edition,
        days.is_named,
        coefficients.srad_tolerated_share,
        coefficients.srad_low_factor,
        coefficients.srad_high_factor,
        sum(given.assigned_mw) over (partition by given.unit) as month_assigned_mw,
        sum(given.unavailable_mw) over (partition by given.unit) as month_unavailable_mw,
        units.unit is not null as is_known_unit
    from {{ source('inputs', 'srad_capacity') }} as given
    inner join {{ ref('service_days') }} as days on days.service = 'srad' and given.date = days.delivery_date
    inner join {{ ref('day_coefficients') }} as coefficients on given.date = coefficients.delivery_date
    left join {{ ref('unit_days') }} as units on given.unit = units.unit and given.date = units.delivery_date
),

lines as (
    select
        *,
        'srad.capacity' as rule,
        assigned_mw as quantity,
        price_eur_mw as price,
        'published' as price_source
    from hours
    where assigned_mw > 0
    union all by name
    select
        *,
        case
            when penalty_factor is not null then penalty_factor
            when month_unavailable_mw <= month_assigned_mw * srad_tolerated_share then srad_low_factor
            else srad_high_factor
        end as k_factor,
        if(penalty_factor is null, 'srad.unavailable_by_month', 'srad.unavailable') as rule,
        -unavailable_mw as quantity,
        {{ to_cent(times('k_factor', 'price_eur_mw')) }} as price
    from hours
    where edition = '2024' and unavailable_mw > 0
)

select
    *,
    '' as item,
    price_eur_mw as auction_price,
    {{ lacking("if(is_known_unit, null, 'row of the units table')") }}
from lines
