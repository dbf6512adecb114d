-- One row per programming unit and period with intraday energy, on the days whose trades the inputs tell.
-- A unit that bids alone trades what its offer unit cleared. One of several trades what was nominated for it,
-- provided that the nominations add up (P.O. 3.1 §6).

with cleared as (
    select * from {{ source('inputs', 'cleared_energy') }}
    where session is not null
),

nominated as (
    select * from {{ source('inputs', 'nominations') }}
    where session is not null
),

-- An offer unit that is not listed is taken to be the programming unit of the same code.
members as (
    select distinct
        cleared.offer_unit,
        coalesce(listed.unit, cleared.offer_unit) as unit,
        cleared.date
    from cleared
    left join {{ source('inputs', 'offer_units') }} as listed on cleared.offer_unit = listed.offer_unit
),

claims as (
    select * from cleared
    union all by name
    select
        nominated.*,
        members.offer_unit
    from nominated
    inner join members on nominated.unit = members.unit and nominated.date = members.date
),

-- By the hour, so that the two tables may differ in the length of their periods.
hours as (
    select
        offer_unit,
        date,
        count(nominated_mwh) > 0 as is_nominated,
        coalesce(sum(cleared_mwh), 0) = coalesce(sum(nominated_mwh), 0) as adds_up
    from claims
    group by offer_unit, date, session, {{ hour_of('start_utc') }}
),

told_days as (
    select
        hours.offer_unit,
        hours.date,
        bool_and(hours.adds_up) as is_by_nomination
    from hours
    inner join members on hours.offer_unit = members.offer_unit and hours.date = members.date
    group by hours.offer_unit, hours.date
    having is_by_nomination or (count(distinct members.unit) = 1 and not bool_or(hours.is_nominated))
),

told_units as (
    select
        members.*,
        told_days.is_by_nomination
    from members
    left join told_days on members.offer_unit = told_days.offer_unit and members.date = told_days.date
    qualify bool_and(told_days.date is not null) over (partition by members.unit, members.date)
),

parts as (
    select
        told_units.unit,
        claims.date as delivery_date,
        claims.start_utc,
        claims.minutes,
        case
            when not told_units.is_by_nomination then claims.cleared_mwh
            when claims.unit = told_units.unit then claims.nominated_mwh
            else 0
        end as energy_mwh
    from told_units
    inner join claims on told_units.offer_unit = claims.offer_unit and told_units.date = claims.date
    union all
    -- The operator could withdraw offers from a session, under the P.O. 3.2 of 2013.
    select
        redispatches.unit,
        redispatches.delivery_date,
        redispatches.start_utc,
        redispatches.minutes,
        redispatches.energy_mwh
    from {{ ref('redispatch_rows') }} as redispatches
    semi join told_units on redispatches.unit = told_units.unit and redispatches.delivery_date = told_units.date
    where redispatches.process = 'intraday'
)

select
    unit,
    delivery_date,
    start_utc,
    minutes,
    cast(sum(energy_mwh) as decimal(18, 3)) as energy_mwh
from parts
group by all
