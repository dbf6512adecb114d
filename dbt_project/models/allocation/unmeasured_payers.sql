-- One row per cost, hour and unit that would share the cost if it had a measure.
-- Demand units share every cost, and generation units the reserve cost.

with costs as (
    select * from {{ ref('hourly_costs') }}
    where hour_cost_eur != 0
),

days as (
    select
        delivery_date,
        count(*) // 4 as hour_count
    from {{ ref('calendar') }}
    where delivery_date in (select costs.delivery_date from costs)
    group by all
),

-- Counted by day first, since matching every unit to every hour is slow at national size.
measured_days as (
    select
        measures.unit,
        calendar.delivery_date,
        count(*) as hour_count
    from {{ ref('hourly_measures') }} as measures
    inner join {{ ref('calendar') }} as calendar on measures.start_utc = calendar.start_utc
    where calendar.delivery_date in (select days.delivery_date from days)
    group by all
),

partly_measured as (
    select
        units.unit,
        units.kind,
        units.delivery_date
    from {{ ref('unit_days') }} as units
    inner join days on units.delivery_date = days.delivery_date
    anti join measured_days
        on
            units.unit = measured_days.unit and units.delivery_date = measured_days.delivery_date
            and days.hour_count = measured_days.hour_count
    where units.kind in ('demand', 'generation')
),

their_measures as (
    select * from {{ ref('hourly_measures') }}
    where unit in (select partly_measured.unit from partly_measured)
)

select
    costs.component,
    costs.start_utc,
    costs.delivery_date,
    partly_measured.unit
from costs
inner join partly_measured on costs.delivery_date = partly_measured.delivery_date
anti join their_measures on partly_measured.unit = their_measures.unit and costs.start_utc = their_measures.start_utc
where partly_measured.kind = 'demand' or costs.component = 'reserve_cost'
