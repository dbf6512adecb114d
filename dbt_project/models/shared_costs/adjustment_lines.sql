-- One row per demand unit and hour: its part of the adjustment cost, by its consumption (P.O. 14.4 §30.3).
-- Where the cost comes from the run, the parts add up to it exactly, and a unit without a measure takes none.
{{ config(tags=['by_days']) }}

with payers as (
    select
        demand.*,
        hours.* exclude (start_utc)
    from {{ ref('demand_hours') }} as demand
    inner join {{ ref('adjustment_hours') }} as hours on demand.start_utc = hours.start_utc
),

shares as (
    {{ exact_shares('payers', 'adjustment_cost_eur', 'start_utc', 'unit asc, brp asc') }}
)

select
    shares.*,
    absent.*,
    case
        when is_from_run then 'shared.adjustment_from_run'
        when rate_eur_mwh is null then 'shared.adjustment'
        else 'shared.adjustment_rate'
    end as rule,
    if(share = 100, '', brp) as item,
    60 as minutes,
    unit as lacking_unit,
    start_utc - interval 15 minute as previous_quarter_utc,
    weight_mwh as consumption_mwh,
    weight_mwh as quantity,
    if(is_from_run, -share_eur, {{ charge_at_rate() }}) as amount_eur,
    bool_or(weight_mwh is null) over (partition by start_utc) as has_unmeasured_payer
from shares
cross join {{ ref('absent_energies') }} as absent
qualify not (is_from_run and weight_mwh is null and adjustment_cost_eur is not null)
