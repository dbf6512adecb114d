-- One row per unit and quarter-hour with a measure, in each month's latest run. It is at busbars, so it holds demand's
-- losses. It holds no surplus of self-consumption, and is never the estimate of demand that an early run uses.
-- source: Where the value came from: `meter`, else `telemetry`, else `hourly_meter`.
select
    measures.run_id,
    measures.month,
    measures.unit,
    measures.start_utc,
    measures.energy_mwh,
    measures.source
from stored.measures
inner join (
    -- A run also holds the day before its month, which belongs to another run here.
    select
        run_id,
        month,
        min(start_utc) as month_start_utc
    from day_ahead_prices
    group by run_id, month
) as months
    on
        measures.run_id = months.run_id and measures.month = months.month
        and measures.start_utc >= months.month_start_utc
where is_latest_run(measures.run_id)
