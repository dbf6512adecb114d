-- One row per quarter-hour of the month, with the prices at which a deviation may be valued.
{{ config(materialized='view') }}

select
    quarters.*,
    periods.start_utc as imbalance_start_utc,
    prices.up_price_eur_mwh,
    prices.down_price_eur_mwh
from {{ ref('quarter_prices') }} as quarters
left join {{ ref('imbalance_periods') }} as periods on quarters.start_utc = periods.quarter_utc
left join {{ ref('imbalance_prices') }} as prices on periods.start_utc = prices.start_utc
where quarters.in_month
