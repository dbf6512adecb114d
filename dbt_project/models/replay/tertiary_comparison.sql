-- One row per offer, kind of activation and quarter-hour of delivery: its replayed and its actual energy.
-- A unit whose activations do not all name a block of the ladder is compared as a whole.
-- A ladder is known by its kind, its direction and the quarter-hour in which its activations start.
{{ config(materialized='ephemeral') }}

with replay as not materialized (
    select
        * exclude (start_utc, period),
        start_utc as ladder_utc
    from {{ source('replays', 'tertiary_replay') }}
),

ladders as (
    select
        kind,
        direction,
        ladder_utc,
        any_value(marginal_price) as marginal_price,
        bool_and(standing = 'exact') as is_exact
    from replay
    where
        ladder_position = 1
        and delivery_date in (select known.date from {{ source('inputs', 'tertiary_activations') }} as known)
    group by all
),

activations as (
    select
        *,
        if(quarter = 'q1', start_utc - interval 15 minute, start_utc) as ladder_utc
    from {{ ref('tertiary_energy') }}
    where in_month and kind != 'mer'
),

legs as (
    select
        ladders.*,
        parts.quarter,
        concat_ws('_', ladders.kind, parts.quarter) as price_kind,
        ladders.ladder_utc + to_minutes(parts.delay) as start_utc
    from ladders
    inner join (
        values ('scheduled', null, 0), ('direct', 'q0', 0), ('direct', 'q1', 15)
    ) as parts (kind, quarter, delay) on ladders.kind = parts.kind
),

blocks as (
    select * from replay
    where assigned_mw > 0
    union all
    select replay.* from replay
    semi join activations
        on
            replay.unit = activations.unit and replay.ladder_utc = activations.ladder_utc
            and replay.kind = activations.kind and replay.direction = activations.direction
    where coalesce(replay.assigned_mw, 0) = 0
),

whole_units as (
    select activations.* from activations
    anti join blocks
        on
            activations.unit = blocks.unit and activations.ladder_utc = blocks.ladder_utc
            and activations.kind = blocks.kind and activations.direction = blocks.direction
            and activations.offer_id = blocks.offer_id
),

direct_prices as (
    select
        direction,
        ladder_utc,
        if(direction = 'up', max(price_eur_mwh), min(price_eur_mwh)) as price
    from blocks
    where kind = 'direct' and assigned_mw > 0
    group by direction, ladder_utc
),

sides as (
    select
        legs.price_kind,
        legs.start_utc,
        blocks.kind,
        blocks.direction,
        blocks.ladder_utc,
        blocks.unit,
        blocks.offer_id,
        case
            when blocks.assigned_mw = 0 then 0
            when legs.quarter = 'q0' then {{ divide_round('blocks.assigned_mw * (15 - blocks.start_minute)', '60', 3) }}
            else {{ quarter_of('blocks.assigned_mw') }}
        end as replayed,
        {{ lawful_range('blocks.standing', 'replayed', quarter_of('blocks.offered_mw')) }},
        0 as actual,
        blocks.assigned_mw < blocks.offered_mw as has_more,
        {{ replayed_block('blocks', 'blocks.ladder_position', 'blocks.price_eur_mwh') }} as replayed_block
    from blocks
    inner join legs
        on blocks.ladder_utc = legs.ladder_utc and blocks.kind = legs.kind and blocks.direction = legs.direction
    union all by name
    select
        concat_ws('_', kind, quarter) as price_kind,
        start_utc,
        kind,
        direction,
        ladder_utc,
        unit,
        offer_id,
        0 as least_due,
        0 as most_due,
        abs(energy_mwh) as actual
    from activations
),

marked as (
    select
        *,
        (unit, kind, direction, ladder_utc) in (
            select (whole_units.unit, whole_units.kind, whole_units.direction, whole_units.ladder_utc)
            from whole_units
        ) as is_whole_unit
    from sides
    -- Direct energy that does not say which of its two quarter-hours it is belongs to no ladder.
    where not exists (
        select 1 from activations as unplaced
        where
            unplaced.kind = 'direct' and unplaced.quarter is null and sides.kind = 'direct'
            and unplaced.unit = sides.unit and unplaced.start_utc = sides.start_utc
    )
),

compared as (
    select
        price_kind,
        direction,
        start_utc,
        unit,
        if(is_whole_unit, null, offer_id) as offer_id,
        {{ compared_quantities() }},
        {{ if_all_known('sum', 'actual') }} as actual,
        -- An activation of a block that the inputs lack shows that the unit offered more than they hold.
        count(replayed_block) > 0 and not bool_or(is_whole_unit and actual > 0 and marked.offer_id is not null)
            as is_offer_known,
        -- Energies are rounded block by block, so a unit's total may differ by that rounding alone.
        if(bool_or(is_whole_unit), 0.001 * count(*) filter (where most_due > 0), 0) as rounding
    from marked
    group by all
),

-- Priced first, so that the many compared rows take part in one join.
priced_legs as materialized (
    select
        legs.price_kind,
        legs.direction,
        legs.start_utc,
        legs.is_exact,
        actual_prices.price_eur_mwh as actual_price,
        -- P.O. 7.3 §10.1.2: the second quarter takes the better of the first's direct price and its own scheduled one.
        case
            when legs.quarter = 'q1'
                then {{ best_price('legs.direction', 'direct_prices.price', 'scheduled.marginal_price') }}
            else legs.marginal_price
        end as replay_price
    from legs
    left join direct_prices on legs.direction = direct_prices.direction and legs.ladder_utc = direct_prices.ladder_utc
    left join ladders as scheduled
        on
            legs.start_utc = scheduled.ladder_utc and legs.direction = scheduled.direction
            and scheduled.kind = 'scheduled'
    left join {{ ref('tertiary_marginal_prices') }} as actual_prices
        on
            legs.price_kind = actual_prices.kind and legs.direction = actual_prices.direction
            and legs.start_utc = actual_prices.start_utc
)

select
    'tertiary' as service,
    compared.* exclude (price_kind),
    compared.price_kind as kind,
    15 as minutes,
    priced_legs.is_exact,
    priced_legs.actual_price,
    priced_legs.replay_price
from compared
inner join priced_legs using (price_kind, direction, start_utc)
