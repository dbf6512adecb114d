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

unmeasured_demand as (
    select
        units.unit,
        count(*) as hours,
        min(units.delivery_date) as delivery_date
    from (select distinct start_utc, delivery_date from {{ ref('hourly_costs') }} where hour_cost_eur != 0) as costs
    inner join {{ ref('unit_days') }} as units on costs.delivery_date = units.delivery_date and units.kind = 'demand'
    anti join
        {{ ref('hourly_measures') }} as measures
        on units.unit = measures.unit and costs.start_utc = measures.start_utc
    group by units.unit
),

measured_strangers as (
    select distinct unit from {{ ref('hourly_measures') }}
    except
    select unit from {{ source('inputs', 'units') }}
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
    "'P.O. 14.4 of 2024 has no section on additional reserve; it is settled here by P.O. 3.9'", reference="'P.O. 3.9 §8'"
) }}
from {{ ref('reserve_checks') }} as checks
inner join days on checks.delivery_date = days.delivery_date and days.edition = '2024'
having count(*) > 0
union all
select {{ finding(
    'info', 'costs_not_allocated',
    "'Edition 2024 values real-time energy at the imbalance price, which is not settled here, so no cost is allocated'",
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
    'warning', 'demand_not_measured',
    "concat('The unit has no measure in ', hours, ' hours with a cost, so it takes no share of them')",
    'unit', 'delivery_date', quantity='hours'
) }}
from unmeasured_demand
union all
select {{ finding(
    'warning', 'unit_unknown',
    "'The unit has measures but is not in the units table, so it counts in no zone and shares no cost'", 'unit'
) }}
from measured_strangers
