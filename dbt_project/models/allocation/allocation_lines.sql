-- One row per share of a cost, as a ledger line. Its quantity is the weight by which the unit shares.
{{ config(materialized='ephemeral') }}

with shares as (
    select
        shares.*,
        costs.service,
        costs.hour_lines_eur,
        costs.real_time_value_eur,
        costs.hour_cost_eur,
        units.participant,
        units.brp,
        shares.start_utc + interval 1 hour as end_utc
    from {{ ref('cost_shares') }} as shares
    inner join
        {{ ref('hourly_costs') }} as costs
        on shares.component = costs.component and shares.start_utc = costs.start_utc
    inner join {{ ref('unit_days') }} as units on shares.unit = units.unit and costs.delivery_date = units.delivery_date
)

select
    service,
    component,
    if(programme is null, component, 'reserve_cost_deviation') as rule,
    '' as item,
    unit,
    participant,
    brp,
    start_utc,
    60 as minutes,
    weight_mwh as quantity,
    'MWh' as quantity_unit,
    'rule' as price_source,
    amount_eur,
    if(amount_eur is null, 'the hour''s cost holds a line that has no price', null) as gap,
    {{ terms('hour_cost_eur', 'weight_mwh', 'pool_mwh', 'takes_spare_cent') }} as terms,
    if(
        programme is null,
        [{{ measure_evidence('start_utc', 'end_utc', 'unit') }}],
        [
            {{ measure_evidence('start_utc', 'end_utc', 'unit') }},
            struct_update({{ span_evidence('P48', 'schedules', 'start_utc', 'end_utc', 'unit') }}, role := programme)
        ]
    ) as evidence
from shares
