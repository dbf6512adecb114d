-- One row per hour and cost that is allocated, in each month's latest run. Only in system scope.
-- hour_lines_eur: The sum of the hour's ledger lines under this heading.
-- real_time_value_eur: The hour's real-time energy at the day-ahead price, which is not a cost.
-- hour_cost_eur: The difference, which the allocation lines cancel.
select
    run_id,
    month,
    component,
    delivery_date,
    start_utc,
    hour_lines_eur,
    real_time_value_eur,
    hour_cost_eur
from stored.hourly_costs
where run_id in (select runs.run_id from runs where runs.is_latest)
