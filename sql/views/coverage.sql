-- What each month's latest run settled and checked, and what it could not.
-- service: The adjustment service, or `inputs` for rows that nothing uses.
-- item: The kind of work.
-- checked: How many were done.
-- unchecked: How many could not be done.
-- note: Why not.
select
    run_id,
    month,
    service,
    item,
    checked,
    unchecked,
    note
from stored.coverage
where run_id in (select runs.run_id from runs where runs.is_latest)
