-- One row per BRP and unit with a priced imbalance: what it produced in those periods, how far it was off, and what
-- that cost. A zone has a row for the periods in which its units cannot be told apart.
{{ config(tags=['stored']) }}

with energies as (
    select
        members.brp,
        members.unit,
        members.is_zone,
        cast(sum(members.produced_mwh) as decimal(18, 3)) as produced_mwh,
        cast(sum(members.imbalance_mwh) as decimal(18, 3)) as imbalance_mwh,
        cast(sum(abs(members.imbalance_mwh)) as decimal(18, 3)) as abs_imbalance_mwh,
        count(*) as periods
    from {{ ref('member_imbalances') }} as members
    semi join {{ ref('imbalance_costs') }} as costs
        on costs.cost_eur is not null and members.brp = costs.brp and members.start_utc = costs.start_utc
    group by all
),

costs as (
    select brp, unit, is_zone, sum(cost_eur) as cost_eur from {{ ref('unit_imbalances') }}
    group by all
)

select
    energies.*,
    cast(coalesce(costs.cost_eur, 0) as decimal(18, 2)) as cost_eur
from energies
left join costs on energies.brp = costs.brp and energies.unit = costs.unit and energies.is_zone = costs.is_zone
