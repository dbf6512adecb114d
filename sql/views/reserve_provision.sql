-- One row per unit and hour with additional upward reserve assigned, in each month's latest run.
-- assigned_mw: The reserve assigned.
-- provided_mw: The reserve provided; null where it could not be checked.
-- committed_mw: The power that the unit had to keep on offer. It moves no money.
-- lacks: The input for want of which the check was not made.
select
    run_id,
    month,
    unit,
    delivery_date,
    start_utc,
    assigned_mw,
    provided_mw,
    committed_mw,
    lacks
from stored.reserve_checks
where run_id in (select runs.run_id from runs where runs.is_latest)
