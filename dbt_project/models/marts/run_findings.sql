-- One row per finding about the run as a whole: gaps, checks not made, texts not held, costs not allocated.
{{ config(materialized='view', tags=['findings']) }}

with days as (
    select distinct
        delivery_date,
        edition
    from {{ ref('calendar') }}
    where in_month
),

settings as (
    select * from {{ source('stages', 'run_settings') }}
),

gaps as (
    select
        lines.gap,
        lines.unit,
        calendar.delivery_date,
        if(lines.minutes = 60, calendar.hour, calendar.quarter) as period,
        lines.component,
        lines.quantity,
        lines.evidence[1] as cause
    from {{ ref('priced_lines') }} as lines
    inner join {{ ref('calendar') }} as calendar on lines.start_utc = calendar.start_utc
    where lines.gap is not null
),

shared_hours as (
    select distinct
        component,
        start_utc
    from {{ ref('cost_shares') }}
),

unshared as (
    select
        costs.*,
        calendar.hour
    from {{ ref('hourly_costs') }} as costs
    inner join {{ ref('calendar') }} as calendar on costs.start_utc = calendar.start_utc
    anti join shared_hours on costs.component = shared_hours.component and costs.start_utc = shared_hours.start_utc
    where costs.hour_cost_eur != 0
),

cost_hours as (
    select
        start_utc,
        delivery_date,
        bool_or(component = 'reserve_cost') as has_reserve_cost
    from {{ ref('hourly_costs') }}
    where hour_cost_eur != 0
    group by all
),

-- Counted by day, since matching every unit to every hour is slow at national size.
measured_days as (
    select
        measures.unit,
        calendar.delivery_date,
        count(cost_hours.start_utc) as cost_hours,
        count(*) filter (where cost_hours.has_reserve_cost) as reserve_hours
    from {{ ref('hourly_measures') }} as measures
    inner join {{ ref('calendar') }} as calendar on measures.start_utc = calendar.start_utc
    left join cost_hours on measures.start_utc = cost_hours.start_utc
    where calendar.in_month
    group by all
),

cost_days as (
    select
        delivery_date,
        count(*) as cost_hours,
        count(*) filter (where has_reserve_cost) as reserve_hours
    from cost_hours
    group by all
),

unmeasured_payers as (
    select
        units.unit,
        units.delivery_date,
        case units.kind
            when 'demand' then cost_days.cost_hours - coalesce(measured_days.cost_hours, 0)
            when 'generation' then cost_days.reserve_hours - coalesce(measured_days.reserve_hours, 0)
        end as hours
    from cost_days
    inner join {{ ref('unit_days') }} as units on cost_days.delivery_date = units.delivery_date
    left join measured_days on units.unit = measured_days.unit and units.delivery_date = measured_days.delivery_date
    where hours > 0
)

select {{ finding(
    'error', 'gap', "concat('A ', component, ' line has no price: ', gap)",
    'unit', 'delivery_date', 'period', 'cause.source_file', 'cause.source_row', quantity='quantity'
) }}
from gaps
union all
select {{ finding(
    'warning', 'check_not_made',
    "concat(count(*), ' ', item, if(count(*) = 1, ' check', ' checks'), ' could not be made, for want of the ', lacks)",
    'unit', 'min(delivery_date)', reference='reference', quantity='count(*)'
) }}
from {{ ref('delivery_checks') }}
where lacks is not null
group by unit, item, lacks, reference
union all
select {{ finding(
    'info', 'text_not_held',
    "concat('Texts that Cuadre does not hold were in force from ', texts.valid_from, coalesce(' to ' || texts.valid_to, ''), '; the nearest edition is applied')"
) }}
from {{ ref('missing_texts') }} as texts
cross join settings
where texts.valid_from <= settings.last_day and coalesce(texts.valid_to, settings.last_day) >= settings.first_day
union all
select {{ finding(
    'warning', 'reserve_under_2024',
    "'Additional reserve is settled by P.O. 3.9, although the 2024 text of P.O. 14.4 no longer covers it'", reference="'P.O. 3.9 §8'"
) }}
from {{ ref('reserve_checks') }} as checks
inner join days on checks.delivery_date = days.delivery_date and days.edition = '2024'
having count(*) > 0
union all
select {{ finding(
    'info', 'costs_not_allocated',
    "'No cost is allocated: from the 2024 edition that takes the imbalance price, which Cuadre does not settle'",
    reference="'P.O. 14.4 §21.10'"
) }}
from settings
where scope = 'system' and '2024' in (select days.edition from days)
union all
select {{ finding(
    'warning', 'nobody_to_charge', "concat('No unit has a measure by which to share the ', component, ' of this hour')",
    delivery_date='delivery_date', period='hour', amount='hour_cost_eur'
) }}
from unshared
union all
select {{ finding(
    'warning', 'payer_not_measured',
    "concat('The unit has no measure in ', sum(hours), ' hours with a cost to share, so it takes no share of them')",
    'unit', 'min(delivery_date)', quantity='sum(hours)'
) }}
from unmeasured_payers
group by unit
union all
select {{ finding(
    'warning', 'reserve_cost_without_programme',
    "'The day has no P48 or P48CIERRE to measure deviations from, so demand alone bears its reserve cost'",
    delivery_date='cost_days.delivery_date', reference="'P.O. 3.9 §8.2'"
) }}
from cost_days
anti join {{ ref('programme_days') }} as held
    on cost_days.delivery_date = held.delivery_date and held.programme in ('P48', 'P48CIERRE')
where cost_days.reserve_hours > 0
union all
select {{ finding(
    'warning', 'reserve_partly_reported',
    "'Only some rows of the hour say what was provided, and their sum is taken as all that was'",
    'checks.unit', 'checks.delivery_date', 'calendar.hour', reference="'P.O. 3.9 §8.1'",
    quantity='checks.provided_mw - checks.assigned_mw'
) }}
from {{ ref('reserve_checks') }} as checks
inner join {{ ref('calendar') }} as calendar on checks.start_utc = calendar.start_utc
where checks.is_partly_reported and checks.provided_mw < checks.assigned_mw
union all
select {{ finding(
    'warning', 'unit_unknown',
    "concat('The unit is measured on ', count(*), ' days for which no row of units holds: it is in no zone and shares no cost')",
    'measured_days.unit', 'min(measured_days.delivery_date)'
) }}
from measured_days
anti join {{ ref('unit_days') }} using (unit, delivery_date)
group by measured_days.unit
