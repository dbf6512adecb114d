-- One row per unit, owner and span of validity, as each month's latest run had them.
-- kind: `generation`, `import`, `pumping`, `storage`, `demand`, `auxiliary`, `export` or `generic`.
-- representative: Another party that may send the unit's offers.
-- zone: The regulation zone.
-- technology: The technology, as free text.
-- max_mw: The installed power.
-- min_mw: The technical minimum.
-- share: The percentage of the unit that this row stands for.
-- valid_from: The first day that the row holds. Null if it always has.
-- valid_to: The last day that it holds. Null if it has no end.
select
    run_id, month, unit, kind, participant, coalesce(brp, participant) as brp, representative, zone, technology, max_mw,
    min_mw, cast(coalesce(share, 100) as decimal(18, 3)) as share, valid_from, valid_to, source_file, source_row
from stored_inputs.units
where is_latest_run(run_id)
