-- One row with the shares of costs that have an amount, and one with the hours in which the energy of the statement's
-- adjustment cost is demand's measure as worked out here. That tests the readings of P.O. 14.4 Annex II.
{{ config(materialized='ephemeral') }}

with lines as (
    select amount_eur from {{ ref('brp_cost_lines') }}
    union all
    select amount_eur from {{ ref('adjustment_lines') }}
),

-- A statement has no entry for an hour without consumption. The unit's other owners have statements of their own.
hours as (
    select bool_or(abs(coalesce(demand.weight_mwh, 0) - charges.consumption_mwh) <= 0.002) as agrees
    from {{ ref('charged_consumption') }} as charges
    semi join {{ ref('brp_members') }} as members
        on members.kind = 'demand' and charges.unit = members.unit and charges.delivery_date = members.delivery_date
    left join {{ ref('demand_hours') }} as demand on charges.unit = demand.unit and charges.start_utc = demand.start_utc
    group by charges.unit, charges.start_utc
)

select
    'shared_costs' as service,
    'lines priced' as item,
    count(amount_eur) as checked,
    count(*) - count(amount_eur) as unchecked,
    if(unchecked > 0, 'gaps', null) as note
from lines
having count(*) > 0
union all
select
    'shared_costs' as service,
    'measures of demand reproduced' as item,
    count(*) filter (where agrees) as checked,
    count(*) filter (where not agrees) as unchecked,
    concat('REE''s own energy is the measure used here in ', checked, ' of ', count(*), ' hours of demand units')
        as note
from hours
having count(*) > 0
