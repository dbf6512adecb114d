-- One row per BRP, quarter-hour and capacity cost, which a BRP shares by the size of its imbalance
-- (P.O. 14.4 §17.4, §18.3).
{{ config(tags=['by_days']) }}

select
    -- There are millions of these rows, so they leave out the parts of the imbalance.
    brps.* exclude (
        demand_mwh, measure_mwh, phfc_mwh, transfer_mwh, net_balancing_mwh, srad_mwh, real_time_mwh, secondary_mwh
    ),
    rates.* exclude (start_utc),
    concat('shared.', rates.cost, if(rates.rate_eur_mwh is null, '', '_rate')) as rule,
    '' as item,
    abs(brps.imbalance_mwh) as weight_mwh,
    weight_mwh as quantity,
    {{ charge_at_rate() }} as amount_eur
from {{ ref('brp_imbalances') }} as brps
inner join {{ ref('shared_rates') }} as rates on brps.start_utc = rates.start_utc
where rates.cost != 'adjustment' and rates.has_cost and brps.imbalance_mwh is distinct from 0
