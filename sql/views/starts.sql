-- One row per start that a complex offer may pay for, in each month's latest run.
-- process: `phase_1` or `real_time`.
-- series: `A` for a start of the redispatched programme, `B` for one of the PHFC.
-- scheduled_as: `cold` or `hot`, by the programme.
-- paid_as: `cold`, `hot` or `not made`, after revision against the measures; or `paid last month`, if real-time
-- energy of the month before had started the unit.
-- lacks_measure: Whether the start stands only because a measure is missing.
-- paid_eur: The offer's income for the start as revised; null if the inputs lack the offer.
-- ramp_start_utc: The hour from which the unit measured above zero without a break; null if the measures do not tell.
select
    run_id,
    month,
    unit,
    delivery_date,
    start_utc,
    process,
    series,
    scheduled_as,
    paid_as,
    lacks_measure,
    paid_eur,
    ramp_start_utc
from stored.starts
where run_id in (select runs.run_id from runs where runs.is_latest)
