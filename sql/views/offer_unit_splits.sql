-- One row per programming unit of an offer unit, market session and period, in each month's latest run: its
-- share of the cleared energy (P.O. 3.1 §5.5.6, §6).
-- offer_unit: The offer unit.
-- session: The intraday session. Null for the day-ahead market.
-- cleared_mwh: What the session cleared for the whole offer unit.
-- nominated_mwh: What the holder nominated for this unit.
-- is_default: Whether the default split applies. Null if the inputs lack some unit's nominations.
-- before_mwh: The unit's programme before the session.
-- assigned_mwh: The unit's share. Null if the default split lacks a maximum power or an earlier programme.
select splits.*
from stored.offer_unit_splits as splits
inner join runs on splits.run_id = runs.run_id
where runs.is_latest
