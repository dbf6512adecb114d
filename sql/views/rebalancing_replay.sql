-- One row per period and block of the replayed phase 2 of technical constraints, in each month's latest run.
-- block: The number of the offer's block. Null for a unit that failed to offer.
-- offered_mwh: The energy that phase 1 left of the block.
-- price_eur_mwh: The block's offer price.
-- assigned_mwh: The energy that the replay assigns, as a magnitude.
-- reason: Why the block got what it got.
select
    replay.run_id,
    replay.month,
    replay.direction,
    replay.delivery_date,
    replay.period,
    replay.minutes,
    replay.start_utc,
    replay.unit,
    replay.block,
    replay.offered_mwh,
    replay.price_eur_mwh,
    replay.assigned_mwh,
    replay.reason,
    replay.source_file,
    replay.source_row
from stored.rebalancing_replay as replay
inner join runs on replay.run_id = runs.run_id
where runs.is_latest
