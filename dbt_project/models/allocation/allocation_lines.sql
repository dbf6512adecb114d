-- One row per share of a cost, as a ledger line. Its quantity is the weight by which the unit shares.
{{ config(materialized='ephemeral') }}

with costs as (
    select
        costs.*,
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
    shares.*,
    costs.* exclude (component, start_utc),
    if(shares.programme is null, shares.component, 'reserve_cost_deviation') as rule,
    '' as item,
    units.participant,
    units.brp,
    60 as minutes,
    shares.weight_mwh as quantity
from {{ ref('cost_shares') }} as shares
inner join costs on shares.component = costs.component and shares.start_utc = costs.start_utc
inner join {{ ref('unit_days') }} as units on shares.unit = units.unit and costs.delivery_date = units.delivery_date
