-- One row per check that each month's latest run could not make for want of an input. Such a check charges
-- nothing, so Red Eléctrica's statement may hold an amount here that the ledger does not.
-- component: The component in which the check would have been booked.
-- unit: The programming unit; for a group's check, the code of the regulation zone or of the BRP.
-- missing: The input that was lacking.
-- at_stake_eur: The most that the check could have charged, as a positive figure. Null where that cannot be told.
select
    run_id,
    month,
    service,
    component,
    unit,
    delivery_date,
    start_utc,
    minutes,
    missing,
    at_stake_eur,
    reference
from stored.checks_not_made
where is_latest_run(run_id)
