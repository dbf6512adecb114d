-- One row per group, direction and quarter-hour that fell short (P.O. 14.4 §8.1, §8.2).
{{ config(materialized='ephemeral') }}

select
    *,
    'tertiary.shortfall_' || direction as rule,
    side as item,
    shortfall_mwh as quantity,
    -- A direct activation of the quarter-hour before still delivers in this one.
    start_utc - interval 15 minute as activated_from_utc
from {{ ref('tertiary_shortfalls') }}
where shortfall_mwh != 0
