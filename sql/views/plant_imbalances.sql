-- One row per BRP and unit of each month's latest run, over the periods in which the BRP's imbalance has a cost.
-- unit: The programming unit, or a regulation zone where `is_zone`.
-- is_zone: Whether the row stands for the periods in which a zone's units cannot be told apart.
-- produced_mwh: The BRP's share of what the unit delivered in those periods.
-- imbalance_mwh: Its net imbalance. Positive is long.
-- abs_imbalance_mwh: Its imbalances added up without their signs.
-- periods: How many periods the row adds up.
-- cost_eur: What it lost against trading the same energy at the day-ahead price. Negative is a saving.
select run_id, month, brp, unit, is_zone, produced_mwh, imbalance_mwh, abs_imbalance_mwh, periods, cost_eur
from stored.plant_imbalances
where is_latest_run(run_id)
