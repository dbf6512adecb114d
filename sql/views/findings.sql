-- One row per thing that each month's latest run noticed and that did not stop it.
-- quantity: The size of the finding in MWh or MW, where known.
-- amount_eur: The euros at stake, where known.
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
