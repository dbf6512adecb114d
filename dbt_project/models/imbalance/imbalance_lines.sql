-- One row per BRP and period with an imbalance, at the price of its side (P.O. 14.4 §12).
-- `brp_imbalances` is §13, which gives the imbalance, and `imbalance_prices` is §14.
{{ config(materialized='view') }}

select
    imbalance_mwh as quantity,
    case sign(imbalance_mwh) when 1 then 'up' when -1 then 'down' end as direction,
    case direction when 'up' then published_up_price when 'down' then published_down_price end as published_price,
    case direction when 'up' then up_price_eur_mwh when 'down' then down_price_eur_mwh end as price,
    if(price is distinct from published_price, 'rule', 'published') as price_source,
    'imbalance.' || if(price is distinct from published_price, derived_pricing, 'published') as rule,
    -- What the line keeps.
    '' as item,
    unit, participant, brp, brps.start_utc, brps.minutes, previous_quarter_utc, missing, lacking_unit,
    measure_mwh, phfc_mwh, transfer_mwh, net_balancing_mwh, srad_mwh, real_time_mwh, secondary_mwh,
    frr_up_mwh, frr_down_mwh, rr_mwh, dts_mwh, imbalance_dual_share, mean_up_price, mean_down_price, avoided_price,
    is_dts_worked_out, is_from_run, source_file, source_row,
    uses_telemetry, uses_split_meter, meter_differs, {{ meter_flags() | join(', ') }},
    is_short, is_short_assumed, has_estimated_demand, is_demand_unmeasured, lacks_balance, is_taken_as_stopped,
    is_idle_assumed, has_shared_unit, has_export, has_unseen_unit, has_assigned_energy,
    lacks_tertiary, lacks_rr, lacks_srad, lacks_transfer, lacks_real_time, lacks_tracking
from {{ ref('brp_imbalances') }} as brps
inner join {{ ref('service_days') }} as days on days.service = 'imbalance' and brps.delivery_date = days.delivery_date
left join {{ ref('imbalance_prices') }} as prices on brps.start_utc = prices.start_utc
where brps.imbalance_mwh is distinct from 0
