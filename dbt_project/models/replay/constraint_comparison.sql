-- One row per replayed period and block of phase 2, and per unit of a curtailed zone: both energies and their price.
{{ config(materialized='ephemeral') }}

with known_days as (
    select distinct date as delivery_date from {{ source('inputs', 'redispatches') }}
),

rebalancing as (
    select * from {{ source('replays', 'rebalancing_replay') }}
    where delivery_date in (select known_days.delivery_date from known_days)
),

-- Limiting a unit in testing (P.O. 3.8 §7.1.1), or one with a wrong breakdown (P.O. 3.2 §5), makes no redispatch.
curtailment as (
    select
        replay.start_utc,
        replay.minutes,
        replay.unit,
        sum(if(replay.reason = 'wrong_breakdown', 0, replay.curtailed_mwh)) as replayed,
        first(
            {{ replayed_block('replay', 'null', 'null') }} order by replay.curtailed_mwh desc, replay.zone asc
        ) as replayed_block
    from {{ source('replays', 'curtailment_replay') }} as replay
    semi join known_days on replay.delivery_date = known_days.delivery_date
    semi join {{ ref('unit_days') }} as units on replay.unit = units.unit and replay.delivery_date = units.delivery_date
    where not replay.testing
    group by replay.start_utc, replay.minutes, replay.unit
    having bool_and(replay.standing = 'exact')
),

periods as (
    select
        'phase_2' as process,
        direction,
        start_utc,
        minutes,
        bool_and(standing = 'exact') as is_exact
    from rebalancing
    group by all
    union all
    select distinct
        'phase_1' as process,
        'down' as direction,
        start_utc,
        minutes,
        true as is_exact
    from curtailment
),

period_quarters as (
    select
        periods.*,
        prices.start_utc as quarter_utc,
        prices.delivery_date,
        prices.pmd_eur_mwh
    from periods
    inner join {{ ref('quarter_prices') }} as prices
        on
            {{ hour_of('periods.start_utc') }} = prices.hour_start_utc
            and (periods.minutes = 60 or periods.start_utc = prices.start_utc)
),

period_prices as (
    select
        process,
        direction,
        start_utc,
        minutes,
        delivery_date,
        is_exact,
        {{ divide_round(if_all_known('sum', 'pmd_eur_mwh'), 'count(*)') }} as pmd
    from period_quarters
    group by all
),

-- ECOCBV annuls the other side of a contract, and takes no part in the merit order (P.O. 3.2 of 2013 §3.4.2.1).
redispatches as (
    select * from {{ ref('redispatch_rows') }}
    where process in ('phase_1', 'phase_2') and method != 'mer' and code != 'ECOCBV'
),

redispatch_quarters as (
    {{ by_quarter('redispatches', ['unit', 'process', 'direction', 'minutes']) }}
),

actuals as (
    select
        periods.process,
        periods.direction,
        periods.start_utc,
        periods.minutes,
        made.unit,
        abs(sum(made.energy_mwh)) as actual,
        -- An hourly redispatch splits into quarters that differ by their rounding.
        if(max(made.minutes) > periods.minutes, 0.002, 0) as rounding
    from period_quarters as periods
    inner join redispatch_quarters as made
        on
            periods.quarter_utc = made.start_utc and periods.process = made.process
            and periods.direction = made.direction
    group by periods.process, periods.direction, periods.start_utc, periods.minutes, made.unit
),

rebalanced as (
    select * from actuals
    where process = 'phase_2'
),

blocks as (
    select
        direction,
        start_utc,
        minutes,
        unit,
        block,
        offered_mwh,
        price_eur_mwh,
        assigned_mwh,
        standing,
        {{ replayed_block('rebalancing', 'block', 'price_eur_mwh') }} as replayed_block,
        sum(offered_mwh) over in_order - offered_mwh as before_mwh,
        lead(block) over in_order is null as is_last
    from rebalancing
    window in_order as (partition by direction, start_utc, minutes, unit order by block)
),

-- The actual energy fills the unit's blocks in order, and the last one takes what is beyond them.
filled as (
    select
        coalesce(blocks.direction, made.direction) as direction,
        coalesce(blocks.start_utc, made.start_utc) as start_utc,
        coalesce(blocks.minutes, made.minutes) as minutes,
        coalesce(blocks.unit, made.unit) as unit,
        blocks.block,
        blocks.price_eur_mwh,
        blocks.replayed_block,
        blocks.standing,
        made.rounding,
        coalesce(blocks.assigned_mwh, 0) as replayed,
        least(
            greatest(coalesce(made.actual, 0) - coalesce(blocks.before_mwh, 0), 0),
            if(blocks.is_last, null, blocks.offered_mwh)
        ) as actual
    from blocks
    full join rebalanced as made
        on
            blocks.start_utc = made.start_utc and blocks.minutes = made.minutes
            and blocks.direction = made.direction and blocks.unit = made.unit
)

select
    'rebalancing' as service,
    filled.* exclude (price_eur_mwh, standing, replayed),
    case
        when prices.is_exact then filled.replayed
        when filled.standing = 'due' then greatest(filled.replayed, filled.actual)
        when filled.standing = 'beyond' then 0
    end as replayed,
    -- Annex I.1.1.2 prices the energy of a unit that made no offer.
    coalesce(filled.price_eur_mwh, {{ to_cent(
        "prices.pmd * if((filled.direction = 'up') = (prices.pmd >= 0), coefficients.kmin, coefficients.kmay)"
    ) }}) as price
from filled
inner join period_prices as prices
    on
        filled.start_utc = prices.start_utc and filled.minutes = prices.minutes
        and filled.direction = prices.direction and prices.process = 'phase_2'
inner join {{ ref('day_coefficients') }} as coefficients on prices.delivery_date = coefficients.delivery_date
union all by name
select
    'curtailment' as service,
    'down' as direction,
    curtailment.*,
    actuals.rounding,
    coalesce(actuals.actual, 0) as actual,
    prices.pmd as price
from curtailment
inner join period_prices as prices
    on curtailment.start_utc = prices.start_utc and curtailment.minutes = prices.minutes and prices.process = 'phase_1'
left join actuals
    on
        curtailment.start_utc = actuals.start_utc and curtailment.minutes = actuals.minutes
        and curtailment.unit = actuals.unit and actuals.process = 'phase_1'
