-- One row per priced item of each month's latest run.
-- unit: The programming unit; on a group's line, the code of the regulation zone or of the BRP.
select *
from ledger_history
where is_latest_run(run_id)
