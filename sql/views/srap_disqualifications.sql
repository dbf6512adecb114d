-- One row per SRAP disqualification that touches a month, in that month's latest run (P.O. 3.11 §6).
-- unit: The plant.
-- caused_by: The plant in breach: this one, or another small plant of its physical unit.
-- basis: `notice` if the operator gave one; `breach` if only telemetry shows the cause.
-- disqualified_from: The day of the notice, else of the breach.
-- eligible_from: The first day on which the plant may pass its tests again.
-- requalified_on: The day on which it passed them.
select disqualified.*
from stored.srap_disqualifications as disqualified
inner join runs on disqualified.run_id = runs.run_id
where runs.is_latest
