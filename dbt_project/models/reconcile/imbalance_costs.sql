-- One row per BRP and period whose imbalance is known: its ledger amount, and what it cost against trading the same
-- energy at the day-ahead price. The euros are null where a price is missing.
{{ config(tags=['stored']) }}

with day_ahead as (
    select
        periods.start_utc,
        if(min(prices.pmd_eur_mwh) = max(prices.pmd_eur_mwh), min(prices.pmd_eur_mwh), null) as pmd_eur_mwh
    from {{ ref('imbalance_periods') }} as periods
    inner join {{ ref('quarter_prices') }} as prices on periods.quarter_utc = prices.start_utc
    group by all
)

select
    brps.brp,
    brps.delivery_date,
    periods.period,
    brps.minutes,
    brps.start_utc,
    brps.imbalance_mwh,
    lines.price as imbalance_price_eur_mwh,
    day_ahead.pmd_eur_mwh,
    cast(if(brps.imbalance_mwh = 0, 0, lines.amount_eur) as decimal(18, 2)) as imbalance_eur,
    cast(
        if(brps.imbalance_mwh = 0, 0, {{ worth_eur('brps.imbalance_mwh', 'day_ahead.pmd_eur_mwh') }} - imbalance_eur)
        as decimal(18, 2)
    ) as cost_eur,
    brps.is_estimate
from {{ ref('brp_imbalances') }} as brps
semi join {{ ref('service_days') }} as days on days.service = 'imbalance' and brps.delivery_date = days.delivery_date
inner join {{ ref('imbalance_periods') }} as periods on brps.start_utc = periods.quarter_utc
inner join day_ahead on brps.start_utc = day_ahead.start_utc
left join {{ ref('imbalance_ledger') }} as lines on brps.brp = lines.unit and brps.start_utc = lines.start_utc
where brps.imbalance_mwh is not null
