-- One row per kind of activation, direction and quarter-hour with a tertiary marginal price, in each
-- month's latest run.
-- kind: `scheduled`, or `direct_q0` and `direct_q1` for a direct activation's first and next quarter-hour.
-- price_eur_mwh: The price that the ledger uses, in euros per MWh.
-- price_source: `published` or `derived`.
-- published_price_eur_mwh: The price that Red Eléctrica published.
-- derived_price_eur_mwh: The price that the activations give. Only in system scope.
select
    run_id,
    month,
    kind,
    direction,
    delivery_date,
    period,
    start_utc,
    start_local,
    price_eur_mwh,
    price_source,
    published_price_eur_mwh,
    derived_price_eur_mwh
from stored.tertiary_marginal_prices
where run_id in (select runs.run_id from runs where runs.is_latest)
