-- One row per BRP and period with an imbalance, at the price of its side (P.O. 14.4 §12).
{{ config(materialized='ephemeral') }}

select
    brps.*,
    prices.* exclude (start_utc, minutes, delivery_date, price_source),
    case sign(brps.imbalance_mwh) when 1 then 'up' when -1 then 'down' end as direction,
    case direction when 'up' then published_up_price when 'down' then published_down_price end as published_price,
    case direction when 'up' then up_price_eur_mwh when 'down' then down_price_eur_mwh end as price,
    if(price is distinct from published_price, 'rule', 'published') as price_source,
    'imbalance.' || if(price is distinct from published_price, derived_pricing, 'published') as rule,
    '' as item,
    brps.imbalance_mwh as quantity
from {{ ref('brp_imbalances') }} as brps
inner join {{ ref('service_days') }} as days on days.service = 'imbalance' and brps.delivery_date = days.delivery_date
left join {{ ref('imbalance_prices') }} as prices on brps.start_utc = prices.start_utc
where brps.imbalance_mwh is distinct from 0
