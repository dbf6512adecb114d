-- One row per thing that each month's latest run noticed and that did not stop it.
-- unit: The programming unit; or the zone, BRP, offer unit, contract or participant that the finding is about.
-- period: The period of the delivery day, from 1. It is a quarter-hour for tertiary, telemetry, deviations and
-- SRAP; an hour for reserve, mandatory offers and shared costs; and otherwise as long as the period of the input
-- row or ledger line concerned. A finding of several periods gives the first; a programme break, the largest.
-- quantity: The size of the finding in MWh or MW, where known.
-- amount_eur: The euros at stake: what could be gained or lost because of the finding. It is never negative, and
-- null where it cannot be told or no money turns on it. Two findings can be about the same euros.
-- message_parts: The message's template and values as JSON, from which Cuadre says it in any language. Null in the
-- runs of earlier releases.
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
    -- For programmes and the checks named here, an earlier release stored the gross worth of the energy.
    case
        when found.message_parts is not null then abs(found.amount_eur)
        when regexp_matches(found.reference, '^P.O. 3.[18] ') then null
        when not regexp_full_match(
            found.check_id,
            'deviation|telemetry_.*|tertiary_response_late|srap_.*|redispatch_not_cheapest|unmapped_segment'
        ) then abs(found.amount_eur)
    end as amount_eur,
    found.message_parts
from stored.findings as found
inner join runs on found.run_id = runs.run_id
where runs.is_latest
