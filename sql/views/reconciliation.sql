-- One row per unit and quarter-hour of each month's latest run: schedule, telemetry and meter side by side.
-- period: The quarter-hour of the delivery day, counted from 1 at local midnight.
-- schedule_mwh: The day's latest programme, plus the redispatch and balancing that it does not hold yet.
-- telemetry_mwh: Integrated telemetry. Null where it covers too little of the quarter-hour.
-- meter_mwh: The quarter-hour meter, else a quarter of the hourly one.
-- deviation_mwh: The measure that the settlement used, less the schedule.
-- deviation_eur: The deviation at the imbalance price where there is one, and otherwise at the day-ahead price.
-- penalty_eur: The unit's part of the ledger's non-delivery lines. Negative is paid by it.
-- diagnosis: `ok`, `deviation`, `telemetry_gap`, `frozen`, `inverted_sign`, `scale_error`, `clock_shift`,
-- `meter_mismatch`, `no_measure` or `no_schedule`.
-- imbalance_price_eur_mwh: The price of the imbalance of the unit's BRP. Where that is unknown or zero, the price of
-- the deviation's own direction. Null where the run has no imbalance price.
-- valued_at: `imbalance` or `day_ahead`: the price in `deviation_eur`.
select
    quarters.run_id,
    quarters.month,
    quarters.unit,
    quarters.start_utc,
    periods.start_local,
    periods.delivery_date,
    periods.quarter as period,
    quarters.schedule_mwh,
    quarters.telemetry_mwh,
    quarters.meter_mwh,
    quarters.deviation_mwh,
    quarters.deviation_eur,
    quarters.penalty_eur,
    quarters.diagnosis,
    quarters.imbalance_price as imbalance_price_eur_mwh,
    case when quarters.imbalance_price is null then 'day_ahead' else 'imbalance' end as valued_at
from stored.reconciliation as quarters
inner join runs on quarters.run_id = runs.run_id
inner join stored.quarter_prices as periods
    on quarters.run_id = periods.run_id and quarters.month = periods.month and quarters.start_utc = periods.start_utc
where runs.is_latest
