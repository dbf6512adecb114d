-- The energy not delivered and its price (P.O. 14.4 §20.6, §20.7, §21.8 and §21.9; of 2015, §4.1.4 and §7.1.4).
-- `most_mwh` is the shortfall of a unit that delivered nothing.

select
    *,
    -- MEDRTR and MEDRTRB: the measure, less what real-time redispatch the other way excuses.
    case
        when not is_excused then measure_mwh
        when direction = 'up' then greatest(pdbf_mwh, measure_mwh) + least(pdvp_excess_mwh, -real_time_mwh)
        else measure_mwh + least(pdvp_excess_mwh, -real_time_mwh)
    end as counted_mwh,
    case
        when process = 'phase_1' then pdvp_mwh
        when is_against_limit then greatest(limit_mwh + balancing_down_mwh, 0)
        when direction = 'down' then greatest(phfc_mwh + transfer_mwh + balancing_up_mwh, 0) + redispatched_mwh
        when is_sale then greatest(phfc_mwh + transfer_mwh + balancing_down_mwh, 0) + redispatched_mwh
        else phfc_mwh + transfer_mwh + balancing_down_mwh + redispatched_mwh
    end as required_mwh,
    process = 'phase_1' and direction = 'down' as is_phase_1_down,
    case when is_against_limit then -limit_mwh when is_phase_1_down then redispatched_mwh else -redispatched_mwh end
        as most_mwh,
    cast(case
        when direction = 'up' then greatest(most_mwh, least(0, counted_mwh - required_mwh))
        when is_phase_1_down then greatest(most_mwh, least(0, required_mwh - counted_mwh))
        else least(most_mwh, greatest(0, counted_mwh - required_mwh))
    end as decimal(18, 3)) as shortfall_mwh,
    if(
        is_phase_1_down,
        {{ to_cent(times('redispatch_down_penalty', 'abs(pmd)')) }},
        cast(mean_price - pmd as decimal(18, 2))
    ) as shortfall_price
from {{ ref('delivery_figures') }}
-- Upward real-time energy is not checked in a period that also has downward real-time energy.
where not (process = 'real_time' and direction = 'up' and has_real_time_down)
