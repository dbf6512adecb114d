-- How much of each offer block a redispatch period uses, as a magnitude (P.O. 3.2 Annex I.1).
-- Each row continues where the one before it stopped: phase 1, then ECO, ECOCB and real time.

with demands as (
    select
        columns('^(row_id|part|unit|direction|start_utc|minutes|offer_process|offer_start_utc|offer_minutes)$'),
        if(direction = 'up', energy_mwh, -energy_mwh) as wanted_mwh,
        sum(wanted_mwh) over (
            partition by unit, direction, offer_process, offer_minutes, start_utc, minutes
            order by block_order, row_key rows unbounded preceding
        ) as wanted_to_mwh,
        sum(if(minutes = 60, wanted_mwh, 0)) over same_hour as taken_hourly_mwh,
        if(bool_and(row_minutes = 60) over same_hour, sum(wanted_mwh) over same_hour, null) as whole_hour_mwh
    from {{ ref('redispatch_periods') }}
    where is_offer_valid
    window same_hour as (partition by unit, direction, offer_process, offer_start_utc, offer_minutes)
),

blocks as (
    select
        columns('^(unit|direction|start_utc|minutes|block|energy_mwh|price_eur_mwh|source_file|source_row)$'),
        process as offer_process
    from {{ source('stages', 'judged_constraint_offers') }}
    where status = 'valid' and energy_mwh > 0
    union all by name
    select
        columns('^(unit|direction|start_utc|minutes|price_eur_mwh|source_file|source_row)$'),
        'tertiary' as offer_process,
        cast(row_number() over (
            partition by unit, direction, start_utc
            order by if(direction = 'up', price_eur_mwh, -price_eur_mwh), offer_id
        ) as integer) as block,
        {{ quarter_of('max_mw') }} as energy_mwh
    from {{ source('stages', 'judged_tertiary_offers') }}
    where
        status = 'valid' and max_mw > 0
        and unit in (select demands.unit from demands where demands.offer_process = 'tertiary')
),

paired as (
    select
        demands.*,
        blocks.block,
        blocks.energy_mwh as offered_mwh,
        blocks.price_eur_mwh as offer_price,
        blocks.source_file as block_file,
        blocks.source_row as block_row,
        sum(blocks.energy_mwh) over ladder as offered_to_mwh,
        lag(blocks.block) over ladder is null as is_first_block,
        lead(blocks.block) over ladder is null as is_last_block
    from demands
    inner join blocks
        on
            demands.unit = blocks.unit and demands.direction = blocks.direction
            and demands.offer_process = blocks.offer_process
            and demands.offer_start_utc = blocks.start_utc and demands.offer_minutes = blocks.minutes
    window ladder as (partition by demands.row_id, demands.part order by blocks.block rows unbounded preceding)
),

-- Hourly rows go first. A quarter-hour then sees its quarter of what they left of each hourly block.
ladders as (
    select
        *,
        greatest(0, least(offered_mwh, offered_to_mwh - taken_hourly_mwh)) as left_mwh,
        if(minutes = offer_minutes, offered_mwh, {{ quarter_share('left_mwh', 'minute(start_utc) // 15 + 1') }})
            as block_mwh,
        sum(block_mwh) over (partition by row_id, part order by block rows unbounded preceding) as blocks_to_mwh,
        -- Hourly rows that fit in an hourly offer never pass its end by the kWh that splitting rounds.
        is_last_block and offer_minutes = 60 and whole_hour_mwh <= offered_to_mwh as takes_the_rest
    from paired
)

select
    columns('^(row_id|part|block|offer_price|block_mwh|block_file|block_row)$'),
    cast(wanted_to_mwh - wanted_mwh as decimal(18, 3)) as used_before_mwh,
    if(takes_the_rest, wanted_to_mwh, least(wanted_to_mwh, blocks_to_mwh))
    - greatest(used_before_mwh, blocks_to_mwh - block_mwh) as overlap_mwh,
    -- Splitting 2 kWh leaves a fourth quarter of the opposite sign, which goes back to the first block.
    cast(if(wanted_mwh < 0, if(is_first_block, wanted_mwh, 0), greatest(0, overlap_mwh)) as decimal(18, 3)) as used_mwh
from ladders
where used_mwh != 0
