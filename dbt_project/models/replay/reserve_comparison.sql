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
        bool_and(replay.standing = 'exact') as is_exact
    from replay
    left join {{ ref('reserve_marginal_prices') }} as prices on replay.start_utc = prices.start_utc
    group by replay.start_utc
),

sides as (
    select
        start_utc,
        unit,
        {{ lawful_range('standing', 'assigned_mw', 'offered_mw') }},
        0 as actual,
        assigned_mw < offered_mw as has_more,
        standing = 'unknown' and (block is null or reason = 'may_be_transferred') as is_transfer,
        {{ replayed_block('replay', 'block', 'price_eur_mw') }} as replayed_block
    from replay
    union all by name
    select
        start_utc,
        unit,
        0 as least_due,
        0 as most_due,
        assigned_mw as actual
    from assignments
    where not coalesce(mer, false)
),

compared as (
    select
        start_utc,
        unit,
        {{ compared_quantities() }},
        sum(actual) as actual,
        count(replayed_block) > 0 and not bool_or(coalesce(is_transfer, false)) as is_offer_known
    from sides
    group by start_utc, unit
)

select
    'reserve' as service,
    'up' as direction,
    60 as minutes,
    compared.*,
    hours.is_exact,
    hours.actual_price,
    hours.replay_price
from compared
inner join hours on compared.start_utc = hours.start_utc
