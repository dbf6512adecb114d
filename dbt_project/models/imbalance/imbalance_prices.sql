-- One row per imbalance period with a price or a row of `system_balance` (P.O. 14.4 §14). The published price comes
-- first. `up` is the price of a long imbalance, and `down` that of a short one.
{{ config(tags=['stored']) }}

-- Quarter-hourly prices serve an hourly period only when all four are the same.
with agreed as (
    select
        periods.start_utc,
        prices.product,
        prices.direction,
        min(prices.price) as price
    from {{ ref('balancing_quarter_prices') }} as prices
    inner join {{ ref('imbalance_periods') }} as periods on prices.start_utc = periods.quarter_utc
    group by periods.start_utc, periods.minutes, prices.product, prices.direction
    having count(*) * 15 = periods.minutes and min(prices.price) = max(prices.price)
),

published as (
    select
        start_utc,
        any_value(price) filter (where product = 'imbalance' and direction = 'up') as published_up_price,
        any_value(price) filter (where product = 'imbalance' and direction = 'down') as published_down_price,
        max(price) filter (where product = 'avoided_activation') as avoided_price
    from agreed
    group by all
),

sides as (
    select
        periods.start_utc,
        periods.minutes,
        periods.delivery_date,
        periods.period,
        published.* exclude (start_utc),
        derived.* exclude (start_utc, single_price, derived_long_price, derived_short_price),
        if(derived.derived_pricing = 'avoided', published.avoided_price, derived.derived_long_price)
            as derived_up_price,
        if(derived.derived_pricing = 'avoided', published.avoided_price, derived.derived_short_price)
            as derived_down_price
    from {{ ref('imbalance_periods') }} as periods
    left join published on periods.start_utc = published.start_utc
    left join {{ ref('derived_imbalance_prices') }} as derived on periods.start_utc = derived.start_utc
    where periods.opens_period
)

select
    *,
    coalesce(published_up_price, derived_up_price) as up_price_eur_mwh,
    coalesce(published_down_price, derived_down_price) as down_price_eur_mwh,
    case
        when published_up_price != published_down_price then 'dual'
        when published_up_price = published_down_price and is_from_run is not false then 'single'
        else derived_pricing
    end as pricing,
    case
        when coalesce(up_price_eur_mwh, down_price_eur_mwh) is null then null
        when published_up_price is null and derived_up_price is not null then 'rule'
        when published_down_price is null and derived_down_price is not null then 'rule'
        else 'published'
    end as price_source,
    -- Null where no side has both prices; `least` passes over a side that has not.
    least(published_up_price = derived_up_price, published_down_price = derived_down_price) as rule_agrees
from sides
where price_source is not null or not is_from_run
