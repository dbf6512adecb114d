-- One row per SRAP order of each month's latest run, with what telemetry shows of the answer (P.O. 3.11).
-- unit: The plant.
-- activated_at: When the order was sent, in UTC.
-- released_at: When the order was lifted, in UTC.
-- speed: The response asked for: `fast`, `medium` or `slow`.
-- allowed_seconds: The time allowed for that response.
-- target_mw: The power to fall to.
-- verdict: `complied`, `breach` or `undetermined`.
-- response: `in_time`, `late`, `not_reduced`, `too_coarse`, `no_telemetry` or `released_early`.
-- hold: After reaching the target: `held`, `broken`, `too_coarse` or `no_release`.
-- last_above_seconds: Seconds from the order to the last sample above the target before it was reached.
-- on_target_seconds: Seconds from the order to the first sample on the target.
-- rose_again_seconds: Seconds from the order to the first sample that left the target before the release.
-- before_mw: Production or consumption when the order came, as a magnitude.
-- reduced_mw: The fall from there to the lowest sample under the order.
select responses.*
from stored.srap_responses as responses
inner join runs on responses.run_id = runs.run_id
where runs.is_latest
