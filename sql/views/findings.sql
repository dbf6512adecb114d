-- One row per thing that each month's latest run noticed and that did not stop it.
-- unit: The programming unit; or the zone, BRP, offer unit, contract or participant that the finding is about.
-- period: The period of the delivery day, from 1. It is a quarter-hour for tertiary, telemetry, deviations and
-- SRAP; an hour for reserve, mandatory offers and shared costs; and otherwise as long as the period of the input
-- row or ledger line concerned. A finding of several periods gives the first; a programme break, the largest.
-- quantity: The size of the finding in MWh or MW, where known.
-- amount_eur: The euros at stake, where known. Checks sign them differently, so add `abs(amount_eur)`.
select
    found.run_id,
    found.month,
    found.severity,
    found.check_id,
    found.unit,
    found.delivery_date,
    found.period,
    found.message,
    found.source_file,
    found.source_row,
    found.reference,
    found.quantity,
    found.amount_eur
from stored.findings as found
inner join runs on found.run_id = runs.run_id
where runs.is_latest
