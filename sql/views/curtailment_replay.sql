-- One row per congested zone, period and unit of the replayed phase 1 curtailment, in each month's latest run.
-- zone: The congested zone.
-- factor: The unit's contribution to the constraint.
-- testing: Whether the unit is in pre-operational testing.
-- programme_mwh: The unit's PDBF.
-- curtailed_mwh: The energy that the replay takes off it for this zone.
-- armed_mwh: The energy that its load-reduction system stands ready to shed instead.
-- reason: Why the unit was cut as it was.
select
    replay.run_id,
    replay.month,
    replay.zone,
    replay.delivery_date,
    replay.period,
    replay.minutes,
    replay.start_utc,
    replay.unit,
    replay.factor,
    replay.testing,
    replay.programme_mwh,
    replay.curtailed_mwh,
    replay.armed_mwh,
    replay.reason,
    replay.source_file,
    replay.source_row
from stored.curtailment_replay as replay
inner join runs on replay.run_id = runs.run_id
where runs.is_latest
