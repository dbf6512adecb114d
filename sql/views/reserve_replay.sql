-- One row per hour and block of the replayed reserve auction, and per transfer received, in each month's latest run.
-- block: The number of the offer's block. Null on a transfer received.
-- offered_mw: The block's power.
-- price_eur_mw: The block's offer price.
-- auction_mw: The power that the block won in the auction.
-- assigned_mw: The power held after reductions and transfers.
-- marginal_price: The replayed auction's price for the hour, in euros per MW.
-- reason: Why the block got what it got.
-- transferred_from: The unit whose reserve this one took over.
select
    replay.run_id,
    replay.month,
    replay.delivery_date,
    replay.period,
    replay.start_utc,
    replay.unit,
    replay.block,
    replay.offered_mw,
    replay.price_eur_mw,
    replay.auction_mw,
    replay.assigned_mw,
    replay.marginal_price,
    replay.reason,
    replay.transferred_from,
    replay.source_file,
    replay.source_row
from stored.reserve_replay as replay
inner join runs on replay.run_id = runs.run_id
where runs.is_latest
