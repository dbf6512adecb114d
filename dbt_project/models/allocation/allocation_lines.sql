-- One row per share of a cost, as a ledger line (P.O. 14.4 of 2015 §4.3, §7.3, §12.3; P.O. 3.9 §8.2).
-- Its quantity is the weight by which `cost_shares` shares out the hour's cost.
{{ config(materialized='view') }}

with costs as (
    select
        component, start_utc, delivery_date, hour_cost_eur, has_assumed_line,
        (costs.component, costs.start_utc) in (
            select (payers.component, payers.start_utc) from {{ ref('unmeasured_payers') }} as payers
        ) as lacks_a_payer,
        (costs.service, costs.start_utc) in (
            select (checks.service, {{ hour_of('checks.start_utc') }}) from {{ ref('checks_not_made') }} as checks
        ) as lacks_a_check,
        costs.delivery_date not in (
            select days.delivery_date from {{ ref('programme_days') }} as days
            where days.programme in ('P48', 'P48CIERRE')
        ) as lacks_final_programme
    from {{ ref('hourly_costs') }} as costs
)

select
    if(programme is null, component, 'reserve_cost_deviation') as rule,
    weight_mwh as quantity,
    shares.amount_eur,
    -- What the line keeps.
    '' as item,
    60 as minutes,
    unit, participant, brp, start_utc, programme, hour_cost_eur, weight_mwh, pool_mwh, takes_spare_cent,
    uses_telemetry, has_assumed_line, lacks_a_payer, lacks_a_check, lacks_final_programme
from {{ ref('cost_shares') }} as shares
inner join costs using (component, start_utc)
inner join {{ ref('unit_days') }} using (unit, delivery_date)
