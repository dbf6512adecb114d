-- One row per group and quarter-hour that may fall short of its net tertiary and RR energy, with the prices and the
-- coefficients of P.O. 14.4 §8.1 and §8.2.
{{ config(materialized='ephemeral') }}

select
    checks.*,
    checks.group_code as unit,
    15 as minutes,
    if(net_balancing_mwh > 0, 'up', 'down') as direction,
    prices.pmd_eur_mwh as pmd,
    coefficients.tertiary_up_penalty,
    coefficients.tertiary_down_penalty
from {{ ref('tertiary_checks') }} as checks
inner join {{ ref('quarter_prices') }} as prices on checks.start_utc = prices.start_utc
inner join {{ ref('day_coefficients') }} as coefficients on checks.delivery_date = coefficients.delivery_date
