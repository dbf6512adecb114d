-- One row per finding about who shares a cost.
{{ config(tags=['findings']) }}

with costs as (
    select
        costs.*,
        calendar.hour
    from {{ ref('hourly_costs') }} as costs
    inner join {{ ref('calendar') }} as calendar on costs.start_utc = calendar.start_utc
    where costs.hour_cost_eur != 0
),

shared_hours as (
    select distinct
        component,
        start_utc
    from {{ ref('cost_shares') }}
)

select {{ finding(
    'warning', 'nobody_to_charge',
    message('No unit has a measure by which to share the {component} of this hour.', component='component'),
    delivery_date='delivery_date', period='hour', amount='hour_cost_eur'
) }}
from costs
anti join shared_hours using (component, start_utc)
union all
select {{ finding(
    'warning', 'payer_not_measured',
    plural(
        'The unit has no measure in {count:,} hour with a cost to share, so it takes no share of it.',
        'The unit has no measure in {count:,} hours with a cost to share, so it takes no share of them.',
        count='count(distinct start_utc)'
    ),
    'unit', 'min(delivery_date)', quantity='count(distinct start_utc)'
) }}
from {{ ref('unmeasured_payers') }}
group by unit
union all
select distinct {{ finding(
    'warning', 'reserve_cost_without_programme',
    message('The day has no P48 or P48CIERRE to measure deviations from, so demand alone bears its reserve cost.'),
    delivery_date='costs.delivery_date', reference="'P.O. 3.9 §8.2'"
) }}
from costs
anti join {{ ref('programme_days') }} as held
    on costs.delivery_date = held.delivery_date and held.programme in ('P48', 'P48CIERRE')
where costs.component = 'reserve_cost'
