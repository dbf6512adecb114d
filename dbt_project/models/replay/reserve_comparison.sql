-- One row per unit and replayed hour: its reserve after reductions and transfers, and what it was assigned.
{{ config(materialized='ephemeral') }}

with assignments as (
    select * from {{ source('inputs', 'reserve_assignments') }}
),

replay as (
    select * from {{ source('replays', 'reserve_replay') }}
    where delivery_date in (select assignments.date from assignments)
),

hours as (
    select
        replay.start_utc,
        any_value(replay.marginal_price) as replay_price,
        any_value(prices.price_eur_mw) as actual_price,
        any_value(coalesce(prices.price_eur_mw, prices.highest_offer_eur_mw)) as cut_price
    from replay
    left join {{ ref('reserve_marginal_prices') }} as prices on replay.start_utc = prices.start_utc
    group by replay.start_utc
),

sides as (
    select
        replay.start_utc,
        replay.unit,
        replay.assigned_mw as replayed,
        0 as actual,
        hours.cut_price - replay.price_eur_mw as merit_eur,
        replay.assigned_mw < replay.offered_mw as has_more,
        {{ replayed_block('replay', 'replay.block', 'replay.price_eur_mw') }} as replayed_block
    from replay
    inner join hours on replay.start_utc = hours.start_utc
    union all by name
    select
        start_utc,
        unit,
        0 as replayed,
        assigned_mw as actual
    from assignments
    where not coalesce(mer, false)
),

compared as (
    select
        start_utc,
        unit,
        {{ compared_quantities() }},
        sum(actual) as actual
    from sides
    group by start_utc, unit
)

select
    'reserve' as service,
    'up' as direction,
    60 as minutes,
    compared.*,
    hours.actual_price,
    hours.replay_price
from compared
inner join hours on compared.start_utc = hours.start_utc
