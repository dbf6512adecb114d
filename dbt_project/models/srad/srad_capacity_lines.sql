-- One row per unit and hour with demand response capacity, and one more where some of it was unavailable
-- in an hour that is not exempt (P.O. 14.4 §18.1, §18.2).

with activations as (
    select unit, start_utc, minutes, energy_mwh from {{ source('inputs', 'other_energy') }}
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
        given.unit, given.start_utc, calendar.delivery_date, minutes, assigned_mw, unavailable_mw, penalty_factor,
        has_srad_penalties, source_file, source_row,
        price_eur_mw as auction_price,
        if(exempt_hours.unit is null, unavailable_mw, 0) as charged_mw,
        sum(assigned_mw) over (partition by given.unit) as month_assigned_mw,
        sum(charged_mw) over (partition by given.unit) as month_unavailable_mw
    from {{ source('inputs', 'srad_capacity') }} as given
    inner join {{ ref('calendar') }} as calendar on given.start_utc = calendar.start_utc
    inner join {{ ref('service_days') }} as days on days.service = 'srad' and given.date = days.delivery_date
    left join exempt_hours on given.unit = exempt_hours.unit and given.start_utc = exempt_hours.start_utc
)

select
    if(is_charge, if(penalty_factor is null, 'srad.unavailable_by_month', 'srad.unavailable'), 'srad.capacity') as rule,
    if(is_charge, -unavailable_mw, assigned_mw) as quantity,
    case
        when penalty_factor is not null then penalty_factor
        when month_unavailable_mw <= month_assigned_mw * srad_tolerated_share then srad_low_factor
        else srad_high_factor
    end as k_factor,
    if(is_charge, {{ to_cent(times('k_factor', 'auction_price')) }}, auction_price) as price,
    if(is_charge, 'rule', 'published') as price_source,
    -- What the line keeps.
    '' as item,
    unit, start_utc, minutes, assigned_mw, unavailable_mw, auction_price, month_assigned_mw, month_unavailable_mw,
    srad_tolerated_share, lacks_srad, source_file, source_row
from hours
inner join {{ ref('day_coefficients') }} using (delivery_date)
cross join {{ ref('absent_energies') }}
cross join (values (false), (true)) as kinds (is_charge)
where if(kinds.is_charge, has_srad_penalties and charged_mw > 0, assigned_mw > 0)
