-- A line for each check that was made and found a shortfall (P.O. 14.4 §20.6, §20.7, §21.8 and §21.9).
-- `redispatch_checks` has the formulas, because the checks that make no line need them too.

select
    concat(process, '.shortfall_', direction, case
        when is_excused then '_excused'
        when is_against_limit then '_limit'
        when kind = 'pumping' then '_pumping'
        when not is_sale then '_purchase'
    end) as rule,
    shortfall_mwh as quantity,
    shortfall_price as price,
    -- What the line keeps.
    process || '|' || direction as item,
    unit, start_utc, minutes, direction, redispatched_mwh, measure_mwh, pdbf_mwh, pdvp_mwh, phfc_mwh, limit_mwh,
    real_time_mwh, balancing_up_mwh, balancing_down_mwh, transfer_mwh, net_adjustments_mwh,
    mean_price, pmd, redispatch_down_penalty, is_limit_checked, may_be_excused, activated_from_utc,
    is_at_published_price, is_complex_price_assumed, is_off_offer, uses_telemetry, has_empty_programme,
    lacks_other_energy, lacks_tertiary
from {{ ref('redispatch_checks') }}
where
    missing is null and shortfall_mwh != 0 and shortfall_price is not null
    and not (is_shortfall_waived_below_pmd and process = 'phase_1' and direction = 'up' and mean_price <= pmd)
