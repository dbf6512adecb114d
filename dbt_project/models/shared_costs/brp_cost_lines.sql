-- One row per BRP, quarter-hour and capacity cost, which a BRP shares by the size of its imbalance
-- (P.O. 14.4 §17.4, §18.3).

select
    concat('shared.', cost, if(rate_eur_mwh is null, '', '_rate')) as rule,
    abs(imbalance_mwh) as quantity,
    -- The quantity times the rate, which is given or is the cost over its base.
    -{{ cost_at_rate('quantity') }} as amount_eur,
    -- What the line keeps.
    '' as item,
    unit, participant, brp, brps.start_utc, minutes, previous_quarter_utc, missing, lacking_unit, imbalance_mwh,
    cost, rate_eur_mwh, system_cost_eur, base_mwh, is_from_run, is_base_estimated, source_file, source_row,
    uses_telemetry, uses_split_meter, meter_differs, {{ meter_flags() | join(', ') }},
    is_short, is_short_assumed, has_estimated_demand, is_demand_unmeasured, lacks_balance, is_taken_as_stopped,
    is_idle_assumed, has_shared_unit, has_export, has_unseen_unit, has_assigned_energy,
    lacks_tertiary, lacks_rr, lacks_srad, lacks_transfer, lacks_real_time, lacks_tracking
from {{ ref('brp_imbalances') }} as brps
inner join {{ ref('shared_rates') }} as rates on brps.start_utc = rates.start_utc
where rates.cost != 'adjustment' and rates.has_cost and brps.imbalance_mwh is distinct from 0
