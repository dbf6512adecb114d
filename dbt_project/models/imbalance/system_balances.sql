-- One row per imbalance period whose balancing energy is known for the whole system (P.O. 14.4 §14, §14.1): from its
-- row of `system_balance`, or else, for a quarter-hour in system scope, from the energy that this run prices.
{{ config(materialized='ephemeral') }}

with periods as (
    select * from {{ ref('imbalance_periods') }}
    where opens_period
),

given as (
    select given.* exclude (date, period, minutes)
    from {{ source('inputs', 'system_balance') }} as given
    semi join periods on given.start_utc = periods.start_utc and given.minutes = periods.minutes
),

frr as (
    select start_utc, quantity as energy_mwh, price from {{ ref('tertiary_lines') }}
    union all
    select start_utc, quantity as energy_mwh, price from {{ ref('srad_energy_lines') }}
    union all
    select start_utc, energy_mwh, price_eur_mwh as price
    from ({{ by_quarter(ref('secondary_energy'), ['price_eur_mwh']) }})
),

frr_sums as (
    select
        start_utc,
        {% for side, comparison in [('up', '>'), ('down', '<')] -%}
            sum(if(energy_mwh {{ comparison }} 0, abs(energy_mwh), 0)) as frr_{{ side }}_mwh,
            {{ if_all_known(
                'sum', 'if(energy_mwh ' ~ comparison ~ ' 0, ' ~ times('abs(energy_mwh)', 'price') ~ ', 0)'
            ) }} as frr_{{ side }}_eur,
        {% endfor -%}
        true as has_frr
    from frr
    group by all
),

rr_sums as (
    select
        start_utc,
        sum(energy_mwh) as rr_mwh
    from ({{ by_quarter(ref('rr_energy'), ['unit']) }})
    group by all
),

from_the_run as (
    select
        periods.start_utc,
        {% for side in ['up', 'down'] -%}
            coalesce(frr_sums.frr_{{ side }}_mwh, 0) as frr_{{ side }}_mwh,
            if(frr_sums.has_frr, frr_sums.frr_{{ side }}_eur, 0) as frr_{{ side }}_eur,
        {% endfor -%}
        coalesce(rr_sums.rr_mwh, 0) as rr_mwh,
        rr_prices.price as rr_price
    from periods
    anti join given on periods.start_utc = given.start_utc
    left join frr_sums on periods.start_utc = frr_sums.start_utc
    left join rr_sums on periods.start_utc = rr_sums.start_utc
    left join {{ ref('balancing_quarter_prices') }} as rr_prices
        on rr_prices.product = 'rr' and rr_prices.direction = 'up' and periods.start_utc = rr_prices.start_utc
    where periods.minutes = 15 and {{ setting('scope') }} = 'system'
)

select
    *,
    false as is_from_run
from given
union all by name
select
    *,
    true as is_from_run
from from_the_run
