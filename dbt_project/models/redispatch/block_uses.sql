-- One row per redispatch period and offer block that it uses, as a magnitude (P.O. 3.2 Annex I.1).
-- Each row continues where the one before it stopped: phase 1, then ECO, ECOCB and real time.

with demands as (
    select
        row_id,
        part,
        unit,
        direction,
        offer_process,
        offer_start_utc,
        offer_minutes,
        start_utc,
        minutes,
        -- Splitting a few thousandths can leave a fourth quarter of the opposite sign; it takes no block.
        greatest(0, if(direction = 'up', energy_mwh, -energy_mwh)) as wanted_mwh,
        sum(wanted_mwh) over (
            partition by unit, direction, offer_process, offer_minutes, start_utc, minutes
            order by block_order, row_key rows unbounded preceding
        ) as wanted_to_mwh
    from {{ ref('redispatch_periods') }}
    where is_offer_valid
),

blocks as (
    select
        unit,
        direction,
        process as offer_process,
        start_utc,
        minutes,
        block,
        energy_mwh,
        price_eur_mwh,
        source_file,
        source_row
    from {{ source('stages', 'judged_constraint_offers') }}
    where status = 'valid'
    union all
    select
        offers.unit,
        offers.direction,
        'tertiary' as offer_process,
        offers.start_utc,
        offers.minutes,
        cast(row_number() over (
            partition by offers.unit, offers.direction, offers.start_utc
            order by if(offers.direction = 'up', offers.price_eur_mwh, -offers.price_eur_mwh), offers.offer_id
        ) as integer) as block,
        {{ quarter_of('offers.max_mw') }} as energy_mwh,
        offers.price_eur_mwh,
        offers.source_file,
        offers.source_row
    from {{ source('stages', 'judged_tertiary_offers') }} as offers
    semi join demands
        on offers.unit = demands.unit and offers.start_utc = demands.start_utc and demands.offer_process = 'tertiary'
    where offers.status = 'valid'
),

-- Hourly rows go first; quarter-hourly ones then see a quarter of what is left of each hourly block.
taken_hourly as (
    select
        unit,
        direction,
        offer_process,
        start_utc,
        sum(wanted_mwh) as taken_mwh
    from demands
    where minutes = 60
    group by all
),

paired as (
    select
        demands.*,
        blocks.block,
        blocks.energy_mwh as block_mwh,
        blocks.price_eur_mwh,
        blocks.source_file,
        blocks.source_row,
        sum(blocks.energy_mwh) over (
            partition by demands.row_id, demands.part order by blocks.block rows unbounded preceding
        ) - coalesce(taken_hourly.taken_mwh, 0) as left_to_mwh
    from demands
    inner join blocks
        on
            demands.unit = blocks.unit and demands.direction = blocks.direction
            and demands.offer_process = blocks.offer_process
            and demands.offer_start_utc = blocks.start_utc and demands.offer_minutes = blocks.minutes
    left join taken_hourly
        on
            demands.unit = taken_hourly.unit and demands.direction = taken_hourly.direction
            and demands.offer_process = taken_hourly.offer_process
            and demands.offer_start_utc = taken_hourly.start_utc
),

ladders as (
    select
        *,
        case
            when minutes = offer_minutes then block_mwh
            else {{ quarter_of('greatest(0, least(block_mwh, left_to_mwh))') }}
        end as available_mwh,
        sum(available_mwh) over (
            partition by row_id, part order by block rows unbounded preceding
        ) as available_to_mwh
    from paired
)

select
    row_id,
    part,
    block,
    price_eur_mwh as offer_price,
    available_mwh as block_mwh,
    cast(wanted_to_mwh - wanted_mwh as decimal(18, 3)) as used_before_mwh,
    cast(
        least(wanted_to_mwh, available_to_mwh) - greatest(wanted_to_mwh - wanted_mwh, available_to_mwh - available_mwh)
        as decimal(18, 3)
    ) as used_mwh,
    source_file,
    source_row
from ladders
where used_mwh > 0
