-- One row per run and dated coefficient of its rulebook, with the user's override in a what-if run.
-- name: The coefficient's name.
-- valid_from: The first delivery day that the value governs.
-- value: The value in the law.
-- override: The value that a what-if run used instead.
-- description: What the coefficient is.
select
    law.run_id,
    law.month,
    law.name,
    law.valid_from,
    law.value,
    overrides.value as override,
    law.reference,
    law.description
from stored.coefficients as law
left join stored_inputs.coefficient_overrides as overrides
    on law.run_id = overrides.run_id and law.month = overrides.month and law.name = overrides.name
