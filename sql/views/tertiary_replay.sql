-- One row per replayed tertiary activation and block of its ladder, in each month's latest run.
-- kind: The kind of activation: `scheduled` or `direct`.
-- period: The quarter-hour in which the activation starts.
-- start_minute: The minute at which a direct activation starts.
-- ladder_position: The block's place in the merit order, from 1.
-- offered_mw: The block's power.
-- price_eur_mwh: The block's offer price.
-- assigned_mw: The power that this activation takes of the block.
-- marginal_price: The replay's price for this kind, direction and quarter-hour, in euros per MWh.
-- reason: Why the block got what it got.
-- link: The technical link, or the condition and the earlier offer, that closed the block.
select
    replay.run_id,
    replay.month,
    replay.kind,
    replay.direction,
    replay.delivery_date,
    replay.period,
    replay.start_utc,
    replay.start_minute,
    replay.offer_id,
    replay.unit,
    replay.ladder_position,
    replay.offered_mw,
    replay.price_eur_mwh,
    replay.assigned_mw,
    replay.marginal_price,
    replay.reason,
    replay.link,
    replay.source_file,
    replay.source_row
from stored.tertiary_replay as replay
inner join runs on replay.run_id = runs.run_id
where runs.is_latest
