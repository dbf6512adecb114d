-- One row per imbalance period of each month's latest run that has a price or a row of `system_balance`.
-- pricing: `dual` when FRR went both ways. Otherwise there is one price: `single` when balancing went one way,
-- `opposed` when RR and FRR went opposite ways, and `avoided` when there was none. From published prices alone, it
-- is `dual` where they differ and `single` where they do not.
-- up_price_eur_mwh: What a long imbalance is paid. Null where the inputs do not give it.
-- down_price_eur_mwh: What a short imbalance pays. Null where the inputs do not give it.
-- price_source: `published`, or `rule` where a price is derived. Null where there is no price.
-- derived_up_price_eur_mwh: The long price that the rule gives, even where the published one is used.
-- derived_down_price_eur_mwh: The short price that the rule gives, even where the published one is used.
select
    run_id,
    month,
    delivery_date,
    period,
    start_utc,
    minutes,
    pricing,
    up_price_eur_mwh,
    down_price_eur_mwh,
    price_source,
    derived_up_price as derived_up_price_eur_mwh,
    derived_down_price as derived_down_price_eur_mwh
from stored.imbalance_prices
where is_latest_run(run_id)
