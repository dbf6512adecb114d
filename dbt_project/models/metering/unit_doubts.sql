-- One row per doubt about a unit's measure or its owners, and kind of line that rests on it without saying so itself.
-- The model `doubts` takes these rows to the lines, and to those of the unit's zone and BRP.

with checked_days as (
    select
        balancing.unit,
        calendar.delivery_date
    from {{ ref('balancing_quarters') }} as balancing
    inner join {{ ref('calendar') }} as calendar on balancing.start_utc = calendar.start_utc
    union
    select unit, delivery_date from {{ ref('unit_days') }}
    where zone is not null
),

of_meters as (
    {% for flag, assumption in [
        ('is_busbars_assumed', 'meters_at_busbars'), ('uses_forecast', 'losses_forecast'),
        ('is_mixed', 'meter_beside_tariffs')
    ] %}
        select '{{ assumption }}' as assumption_id, unit, delivery_date from {{ ref('meter_doubts') }}
        where {{ flag }}
        union all by name
    {% endfor %}
    select
        'meter_differs' as assumption_id,
        notes.unit,
        calendar.delivery_date,
        calendar.quarter as period,
        15 as minutes
    from {{ ref('meter_notes') }} as notes
    inner join {{ ref('calendar') }} as calendar on notes.start_utc = calendar.start_utc
    where notes.meter_differs
)

select
    of_meters.*,
    unnest(['tertiary_non_delivery_lines', 'redispatch_non_delivery_lines']) as subject
from of_meters
semi join checked_days using (unit, delivery_date)
union all by name
-- Where demand is settled on the operator's estimate, only the checks of delivery rest on its meters.
select
    'meter_not_firm' as assumption_id,
    meters.unit,
    meters.delivery_date,
    meters.period,
    meters.minutes,
    unnest(if(
        units.kind = 'demand' and runs.demand_basis = 'estimate' and calendar.imbalance_minutes = 15,
        ['tertiary_non_delivery_lines', 'redispatch_non_delivery_lines', 'srad_non_delivery_lines'], ['meters']
    )) as subject
from {{ ref('unfirm_meters') }} as meters
cross join {{ ref('settlement_run') }} as runs
inner join {{ ref('calendar') }} as calendar on meters.start_utc = calendar.start_utc
left join {{ ref('unit_days') }} as units on meters.unit = units.unit and meters.delivery_date = units.delivery_date
union all by name
select distinct
    'unit_shared' as assumption_id,
    units.unit,
    units.delivery_date,
    rules.model as subject
from {{ ref('unit_days') }} as units
cross join {{ all_areas('rules') }} as rules
where units.share < 100 and rules.service not in ('imbalance', 'shared_costs')
