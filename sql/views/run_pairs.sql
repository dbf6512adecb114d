-- One row per run that follows another of its month. What-if runs are left out.
-- old_run_id: The run before.
-- new_run_id: The run that restates it.
select
    month,
    lag(run_id) over (partition by month order by sequence) as old_run_id,
    run_id as new_run_id
from runs
where not what_if
qualify old_run_id is not null
