-- One row per shared cost and quarter-hour: its rate, or the cost and the base that give it (P.O. 14.4 §17.4, §18.3,
-- §30.3). A rate that is given comes first. In system scope the capacity costs otherwise come from the run.
{{ config(materialized='ephemeral') }}

with quarters as (
    select
        calendar.start_utc,
        unnest(['secondary', 'srad', 'adjustment']) as cost
    from {{ ref('service_days') }} as days
    inner join {{ ref('calendar') }} as calendar on days.delivery_date = calendar.delivery_date
    where days.service = 'shared_costs'
),

given as (
    select
        *,
        {{ quarters_of('start_utc', 'minutes') }} as quarter_utc
    from {{ source('inputs', 'shared_costs') }}
),

-- A gap leaves the cost unknown.
capacity_lines as (
    select
        service as cost,
        start_utc,
        minutes,
        amount_eur
    from {{ ref('services_ledger') }}
    where quantity_unit = 'MW'
),

capacity_quarters as (
    select
        cost,
        {{ quarters_of('start_utc', 'minutes') }} as quarter_utc,
        amount_eur * if(minutes = 60, 0.25, 1) as quarter_eur
    from capacity_lines
),

capacity_costs as (
    select
        cost,
        quarter_utc,
        {{ if_all_known('sum', 'quarter_eur') }} as cost_eur
    from capacity_quarters
    group by all
),

bases as (
    select
        start_utc,
        {{ if_all_known('sum', 'demand_mwh + abs(imbalance_mwh)') }} as base_mwh,
        bool_or(is_estimate) as is_base_estimated
    from {{ ref('brp_imbalances') }}
    group by all
)

select
    quarters.*,
    given.source_file,
    given.source_row,
    given.cost is null and settings.scope = 'system' as is_from_run,
    given.price_eur_mwh as rate_eur_mwh,
    cast(case
        when not is_from_run then given.amount_eur
        when capacity_costs.cost is null then 0
        else capacity_costs.cost_eur
    end as decimal(18, 4)) as system_cost_eur,
    cast(if(is_from_run, bases.base_mwh, given.base_mwh) as decimal(18, 3)) as base_mwh,
    is_from_run and bases.is_base_estimated as is_base_estimated,
    (coalesce(rate_eur_mwh, system_cost_eur) is distinct from 0) as has_cost
from quarters
cross join {{ source('stages', 'run_settings') }} as settings
left join given on quarters.cost = given.cost and quarters.start_utc = given.quarter_utc
left join capacity_costs on quarters.cost = capacity_costs.cost and quarters.start_utc = capacity_costs.quarter_utc
left join bases on quarters.start_utc = bases.start_utc
