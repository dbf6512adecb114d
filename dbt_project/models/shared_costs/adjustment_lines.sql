-- One row per demand unit and hour: its part of the adjustment cost, by its consumption (P.O. 14.4 §30.3).
-- Where the cost comes from the run, the parts add up to it exactly, and a unit without a measure takes none.

{% set kept -%}
    cost, rate_eur_mwh, system_cost_eur, base_mwh, hour_lines_eur, other_costs_eur, source_file, source_row,
    is_cost_doubtful, lacks_other_costs, lacks_imbalances, skips_services, follows_programme, lacks_balance,
    is_short, is_short_assumed, has_estimated_demand, is_demand_unmeasured, is_taken_as_stopped,
    uses_telemetry, meter_differs, {{ meter_flags() | join(', ') }}
{%- endset %}

with payers as (
    select
        unit, participant, brp, start_utc, share, weight_mwh, missing, adjustment_cost_eur, is_from_run,
        {{ kept }}
    from {{ ref('demand_hours') }}
    inner join {{ ref('adjustment_hours') }} using (start_utc)
)

select
    case
        when is_from_run then 'shared.adjustment_from_run'
        when rate_eur_mwh is null then 'shared.adjustment'
        else 'shared.adjustment_rate'
    end as rule,
    weight_mwh as quantity,
    -- Otherwise it is the weight times the rate, which is given or is the cost over its base.
    if(is_from_run, -share_eur, -{{ cost_at_rate('weight_mwh') }}) as amount_eur,
    -- What the line keeps.
    if(share = 100, '', brp) as item,
    60 as minutes,
    unit as lacking_unit,
    start_utc - interval 15 minute as previous_quarter_utc,
    weight_mwh as consumption_mwh,
    bool_or(weight_mwh is null) over (partition by start_utc) as has_unmeasured_payer,
    unit, participant, brp, start_utc, share, weight_mwh, missing,
    pool_mwh, takes_spare_cent, is_from_run, lacks_tertiary, lacks_rr, lacks_srad, lacks_transfer, lacks_real_time,
    {{ kept }}
from ({{ exact_shares('payers', 'adjustment_cost_eur', 'start_utc', 'unit asc, brp asc') }})
cross join {{ ref('absent_energies') }}
qualify not (is_from_run and weight_mwh is null and adjustment_cost_eur is not null)
