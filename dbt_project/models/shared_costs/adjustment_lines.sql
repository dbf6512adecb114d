-- One row per demand unit and hour: its part of the adjustment cost, by its consumption (P.O. 14.4 §30.3).
-- Where the cost comes from the run, the parts add up to it exactly, and a unit without a measure takes none.
{{ config(tags=['by_days']) }}

with shares as (
    {{ exact_shares(ref('demand_hours'), 'adjustment_cost_eur', 'start_utc') }}
)

select
    *,
    case
        when is_from_run then 'shared.adjustment_from_run'
        when rate_eur_mwh is null then 'shared.adjustment'
        else 'shared.adjustment_rate'
    end as rule,
    '' as item,
    weight_mwh as consumption_mwh,
    weight_mwh as quantity,
    if(is_from_run, -share_eur, {{ charge_at_rate() }}) as amount_eur,
    bool_or(weight_mwh is null) over (partition by start_utc) as has_unmeasured_payer,
    {{ lacking(
        "case when weight_mwh is null then 'measure' when amount_eur is null then if(is_from_run, 'price of a line in the hour', 'rate of the cost') end",
        'is_named and is_brp_measured and not (is_from_run and weight_mwh is null)'
    ) }}
from shares
