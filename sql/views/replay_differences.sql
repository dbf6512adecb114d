-- One row per difference between a replay and the actual assignments, in each month's latest run.
-- service: The replay: `tertiary`, `reserve`, `rebalancing` or `curtailment`.
-- kind: For tertiary: `scheduled`, or `direct_q0` and `direct_q1` for a direct activation's two quarter-hours.
-- offer_id: The tertiary offer. Null where the unit is compared as a whole.
-- block: The block of a rebalancing offer.
-- difference: `passed_over`, `assigned_less`, `assigned_more`, `out_of_merit`, `curtailed_more` or `curtailed_less`.
-- replayed: The quantity due by the replay, as a magnitude.
-- actual: The quantity that the operator assigned, as a magnitude.
-- offer_price: The price of the block at which the two part.
-- price: The price at which the difference is valued. Null where it is not known.
-- amount_eur: The euros at stake: replayed less actual, at `price`. Positive would have been paid to the unit.
-- reason: The replay's reason for that block.
select
    replay.run_id,
    replay.month,
    replay.service,
    replay.kind,
    replay.delivery_date,
    replay.period,
    replay.minutes,
    replay.start_utc,
    replay.unit,
    replay.direction,
    replay.offer_id,
    replay.block,
    replay.difference,
    replay.replayed,
    replay.actual,
    replay.quantity_unit,
    replay.offer_price,
    replay.price,
    replay.amount_eur,
    replay.reason,
    replay.source_file,
    replay.source_row
from stored.replay_differences as replay
inner join runs on replay.run_id = runs.run_id
where runs.is_latest
