-- One row per cost of the whole system and period, as given in the inputs of each month's latest run.
-- cost: `adjustment`, `secondary`, `srad` or `other`.
-- amount_eur: The whole system's cost. Negative is an income.
-- base_mwh: The whole system's energy among which the cost is shared.
-- price_eur_mwh: The cost of each MWh, where it was given.
select
    run_id,
    month,
    cost,
    start_utc,
    minutes,
    amount_eur,
    base_mwh,
    price_eur_mwh
from stored_inputs.shared_costs
where is_latest_run(run_id)
