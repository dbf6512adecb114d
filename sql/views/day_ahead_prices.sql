-- One row per quarter-hour of each month's latest run, with Spain's day-ahead price (PMD).
-- period: The quarter-hour of the delivery day, counted from 1 at local midnight.
-- price_eur_mwh: Euros per MWh; null where the inputs lack the price.
-- minutes: The length of the market's period: in an hourly market, four rows repeat one price.
select
    run_id,
    month,
    delivery_date,
    quarter as period,
    start_utc,
    start_local,
    pmd_eur_mwh as price_eur_mwh,
    price_minutes as minutes,
    source_file,
    source_row
from stored.quarter_prices
where in_month and run_id in (select runs.run_id from runs where runs.is_latest)
