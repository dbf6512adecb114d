-- One row per unit and period with a part in a known imbalance of its BRP. Each unit's energy is valued at the price
-- that the BRP got. The cents that rounding leaves go to the unit furthest off, so the parts add up exactly.
{{ config(materialized='view', tags=['stored']) }}

with costs as materialized (
    select
        *,
        -- It stands for the BRP and the period, because one number is quicker to group and join by.
        row_number() over () as cost_id,
        cast(pmd_eur_mwh - imbalance_price_eur_mwh as decimal(18, 2)) as cost_eur_mwh
    from {{ ref('imbalance_costs') }}
),

rounded as (
    select
        costs.cost_id,
        members.unit,
        members.is_zone,
        members.imbalance_mwh,
        if(costs.imbalance_mwh = 0, 0, {{ worth_eur('members.imbalance_mwh', 'costs.imbalance_price_eur_mwh') }})
            as rounded_eur,
        if(costs.imbalance_mwh = 0, 0, {{ worth_eur('members.imbalance_mwh', 'costs.cost_eur_mwh') }})
            as rounded_cost_eur
    from {{ ref('member_imbalances') }} as members
    inner join costs on members.brp = costs.brp and members.start_utc = costs.start_utc
    where members.imbalance_mwh != 0
),

sums as (
    select
        cost_id,
        sum(rounded_eur) as rounded_eur,
        sum(rounded_cost_eur) as rounded_cost_eur,
        arg_min(unit, (-abs(imbalance_mwh), unit)) as furthest_unit
    from rounded
    group by all
),

spare as (
    select
        costs.cost_id,
        costs.brp,
        costs.start_utc,
        sums.furthest_unit,
        cast(costs.imbalance_eur - sums.rounded_eur as decimal(18, 2)) as spare_eur,
        cast(costs.cost_eur - sums.rounded_cost_eur as decimal(18, 2)) as spare_cost_eur
    from sums
    inner join costs on sums.cost_id = costs.cost_id
)

select
    spare.brp,
    rounded.unit,
    rounded.is_zone,
    spare.start_utc,
    rounded.imbalance_mwh,
    cast(rounded.rounded_eur + if(rounded.unit = spare.furthest_unit, spare.spare_eur, 0) as decimal(18, 2))
        as imbalance_eur,
    cast(rounded.rounded_cost_eur + if(rounded.unit = spare.furthest_unit, spare.spare_cost_eur, 0) as decimal(18, 2))
        as cost_eur
from rounded
inner join spare on rounded.cost_id = spare.cost_id
