-- One row per unit and hour with demand response capacity, and one more where some of it was unavailable
-- in an hour that is not exempt (P.O. 14.4 §18.1, §18.2).

with activations as (
    select * from {{ source('inputs', 'other_energy') }}
    where kind = 'srad'
),

-- The hour of an activation, the two after it, and the one before an activation in a first quarter-hour.
exempt_hours as (
    select distinct
        unit,
        {{ hour_of('start_utc') }} + to_hours(unnest(range(if(minute(start_utc) = 0, -1, 0), 3))) as start_utc
    from ({{ by_quarter('activations', ['unit']) }})
    where energy_mwh != 0
),

hours as (
    select
        given.*,
        calendar.has_srad_penalties,
        absent.lacks_srad,
        coefficients.srad_tolerated_share,
        coefficients.srad_low_factor,
        coefficients.srad_high_factor,
        if(exempt_hours.unit is null, given.unavailable_mw, 0) as charged_mw,
        sum(given.assigned_mw) over (partition by given.unit) as month_assigned_mw,
        sum(charged_mw) over (partition by given.unit) as month_unavailable_mw
    from {{ source('inputs', 'srad_capacity') }} as given
    inner join {{ ref('calendar') }} as calendar on given.start_utc = calendar.start_utc
    inner join {{ ref('service_days') }} as days on days.service = 'srad' and given.date = days.delivery_date
    inner join {{ ref('day_coefficients') }} as coefficients on given.date = coefficients.delivery_date
    cross join {{ ref('absent_energies') }} as absent
    left join exempt_hours on given.unit = exempt_hours.unit and given.start_utc = exempt_hours.start_utc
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
    where has_srad_penalties and charged_mw > 0
)

select
    *,
    '' as item,
    price_eur_mw as auction_price
from lines
