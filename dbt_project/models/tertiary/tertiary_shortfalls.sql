-- One row per group and quarter-hour with net tertiary and RR energy: what it did not deliver, and the price of
-- that (P.O. 14.4 §8.1 upward, §8.2 downward). The shortfall is null where the check cannot be made.
{{ config(materialized='ephemeral') }}

with checks as (
    select
        checks.*,
        prices.pmd_eur_mwh as pmd,
        coefficients.tertiary_up_penalty,
        coefficients.tertiary_down_penalty
    from {{ ref('tertiary_checks') }} as checks
    inner join {{ ref('quarter_prices') }} as prices on checks.start_utc = prices.start_utc
    inner join {{ ref('day_coefficients') }} as coefficients on checks.delivery_date = coefficients.delivery_date
)

select
    *,
    group_code as unit,
    15 as minutes,
    if(net_balancing_mwh > 0, 'up', 'down') as direction,
    measure_mwh - (phfc_mwh + transfer_mwh + real_time_mwh + net_balancing_mwh + secondary_mwh) as deviation_mwh,
    cast(case
        when missing is not null then null
        when direction = 'up' then greatest(-net_balancing_mwh, least(0, deviation_mwh))
        else -least(-net_balancing_mwh, greatest(0, deviation_mwh))
    end as decimal(18, 3)) as shortfall_mwh,
    case
        when direction = 'up' then {{ divide_round('abs(balancing_up_eur) * tertiary_up_penalty', 'balancing_up_mwh') }}
        else {{ to_cent(times('tertiary_down_penalty', 'abs(pmd)')) }}
    end as price
from checks
