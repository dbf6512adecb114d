-- One row per hour with additional upward reserve: its prices, and the multiple charged for a MW not provided.
-- In an hour with no marginal price, the penalty is on the MER price.
{{ config(materialized='ephemeral') }}

select
    prices.start_utc,
    60 as minutes,
    'up' as direction,
    settings.scope,
    prices.pmd,
    prices.has_marginal,
    prices.published_price_eur_mw is not null as is_published,
    settings.scope = 'portfolio' and not prices.has_marginal and prices.delivery_date not in (
        select published.date from {{ source('inputs', 'reserve_prices') }} as published
    ) as is_marginal_assumed_absent,
    prices.start_utc in (
        select quarters.start_utc from {{ ref('quarter_prices') }} as quarters
        where quarters.price_minutes = 15
    ) as is_pmd_a_mean,
    prices.reserve_mer_markup,
    coefficients.reserve_penalty,
    prices.price_eur_mw as marginal_price,
    prices.mer_price_eur_mw as mer_price,
    if(prices.has_marginal, marginal_price, mer_price) as hour_price
from {{ ref('reserve_marginal_prices') }} as prices
inner join {{ ref('day_coefficients') }} as coefficients on prices.delivery_date = coefficients.delivery_date
cross join {{ source('stages', 'run_settings') }} as settings
