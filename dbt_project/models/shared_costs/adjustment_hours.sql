-- One row per hour with an adjustment cost (P.O. 14.4 §30.1). In system scope, without a given rate, that cost is
-- the sum of every other line of the hour and of the costs given as `other`.

with lines as (
    select start_utc, amount_eur, len(assumptions) > 0 as is_doubtful from {{ ref('priced_lines') }}
    union all
    select start_utc, amount_eur, false as is_doubtful from {{ ref('brp_cost_lines') }}
    union all
    select start_utc, 0 as amount_eur, true as is_doubtful from {{ ref('srad_delivery_checks') }}
    where missing is not null
),

line_sums as (
    select
        {{ hour_of('start_utc') }} as start_utc,
        {{ if_all_known('sum', 'amount_eur') }} as amount_eur,
        bool_or(is_doubtful) as is_doubtful
    from lines
    group by all
),

other_costs as (
    select
        {{ hour_of('start_utc') }} as start_utc,
        sum(amount_eur) as amount_eur
    from {{ source('inputs', 'shared_costs') }}
    where cost = 'other'
    group by all
)

select
    rates.* exclude (has_cost, is_base_estimated),
    cast(if(line_sums.start_utc is null, 0, line_sums.amount_eur) as decimal(18, 2)) as hour_lines_eur,
    cast(coalesce(other_costs.amount_eur, 0) as decimal(18, 2)) as other_costs_eur,
    hour_lines_eur + other_costs_eur as adjustment_cost_eur,
    other_costs.start_utc is null as lacks_other_costs,
    line_sums.is_doubtful is true as is_cost_doubtful,
    'imbalance' not in (select days.service from {{ ref('service_days') }} as days) as lacks_imbalances,
    list_has_any({{ setting('skip_services') }}, ['rr', 'secondary', 'srad']) as skips_services
from {{ ref('shared_rates') }} as rates
left join line_sums on rates.start_utc = line_sums.start_utc
left join other_costs on rates.start_utc = other_costs.start_utc
where
    rates.cost = 'adjustment' and minute(rates.start_utc) = 0
    and if(rates.is_from_run, adjustment_cost_eur is distinct from 0, rates.has_cost)
