-- One row per hour whose adjustment cost is charged to nobody, per unit that takes no share for want of a measure,
-- and per hour whose `other` cost is not used.
{{ config(tags=['findings']) }}

with hours as (
    select
        hours.*,
        calendar.delivery_date,
        calendar.hour
    from {{ ref('adjustment_hours') }} as hours
    inner join {{ ref('calendar') }} as calendar on hours.start_utc = calendar.start_utc
)

select {{ finding(
    'warning', 'nobody_to_charge',
    message(
        'The hour has an adjustment cost{size}, but no demand unit has a measured consumption to share it. Add the meters of the demand units.',
        size=only_if('adjustment_cost_eur is not null', message(' of {amount:,.2f} EUR', amount='adjustment_cost_eur'))
    ),
    delivery_date='delivery_date', period='hour', reference="'P.O. 14.4 §30.3'", amount='adjustment_cost_eur'
) }}
from hours
anti join {{ ref('adjustment_lines') }} as lines on hours.start_utc = lines.start_utc and lines.weight_mwh is not null
where hours.is_from_run
union all
select {{ finding(
    'warning', 'payer_not_measured',
    plural(
        'The unit has no measure in {count:,} hour with an adjustment cost, so the other units bear its share. Add its meters.',
        'The unit has no measure in {count:,} hours with an adjustment cost, so the other units bear its share. Add its meters.',
        count='count(*)'
    ),
    'demand.unit', 'min(hours.delivery_date)', reference="'P.O. 14.4 §30.3'", quantity='count(*)'
) }}
from {{ ref('demand_hours') }} as demand
inner join hours on demand.start_utc = hours.start_utc
where demand.weight_mwh is null and hours.is_from_run and hours.adjustment_cost_eur is not null
group by demand.unit
union all
select {{ finding(
    'warning', 'rows_not_settled',
    message(
        'The `other` cost of {amount:,.2f} EUR is not used, because the inputs also give the adjustment rate of that hour.',
        amount='other_costs_eur'
    ),
    delivery_date='delivery_date', period='hour', source_file='source_file', source_row='source_row',
    amount='other_costs_eur'
) }}
from hours
where not is_from_run and not lacks_other_costs and {{ setting('scope') }} = 'system'
