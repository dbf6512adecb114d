-- One row per group, direction and quarter-hour that fell short (P.O. 14.4 §8.1, §8.2).
{{ config(materialized='ephemeral') }}

select
    'tertiary.shortfall_' || direction as rule,
    measure_mwh - (phfc_mwh + transfer_mwh + real_time_mwh + net_balancing_mwh + secondary_mwh) as deviation_mwh,
    cast(case
        when direction = 'up' then greatest(-net_balancing_mwh, least(0, deviation_mwh))
        else -least(-net_balancing_mwh, greatest(0, deviation_mwh))
    end as decimal(18, 3)) as quantity,
    case
        when direction = 'up' then {{ divide_round('abs(balancing_up_eur) * tertiary_up_penalty', 'balancing_up_mwh') }}
        else {{ to_cent(times('tertiary_down_penalty', 'abs(pmd)')) }}
    end as price,
    -- What the line keeps.
    side as item,
    unit, participant, brp, zone, members, start_utc, minutes, direction,
    measure_mwh, phfc_mwh, transfer_mwh, real_time_mwh, net_balancing_mwh, secondary_mwh,
    balancing_up_mwh, balancing_up_eur, pmd, tertiary_up_penalty, tertiary_down_penalty,
    is_tertiary_penalty_borrowed, is_idle_assumed, uses_telemetry, lacks_other_energy, lacks_redispatches,
    -- A direct activation of the quarter-hour before still delivers in this one.
    start_utc - interval 15 minute as activated_from_utc
from {{ ref('tertiary_shortfalls') }}
where missing is null and quantity != 0
