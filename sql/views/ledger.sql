-- One row per priced item of each month's latest run.
-- unit: The programming unit; on a group's line, the code of the regulation zone or of the BRP.
select ledger_history.*
from ledger_history
inner join runs on ledger_history.run_id = runs.run_id
where runs.is_latest
