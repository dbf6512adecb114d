-- One row per programming unit of an offer unit, market session and period: its share of the cleared energy.
-- Nominations that add up stand. Otherwise the default split applies (P.O. 3.1 §5.5.6 and §6).
-- Where some unit has no nomination at all in the inputs, that split is worked out, but `is_default` is null.
{{ config(tags=['stored']) }}

with recursive members as (
    select
        offer_units.offer_unit,
        offer_units.unit,
        days.delivery_date,
        units.max_mw,
        -- The law speaks of sales. An offer unit of purchase units is split as their mirror image.
        if(bool_and(not units.is_sale) over whole, -1, 1) as side
    from {{ source('inputs', 'offer_units') }} as offer_units
    cross join (select distinct delivery_date from {{ ref('calendar') }} where in_month) as days
    left join
        {{ ref('unit_days') }} as units
        on offer_units.unit = units.unit and days.delivery_date = units.delivery_date
    -- A unit that is known, but not on this day, has left or not yet joined.
    where
        units.unit is not null
        or offer_units.unit not in (select known.unit from {{ source('inputs', 'units') }} as known)
    window whole as (partition by offer_units.offer_unit, days.delivery_date)
    qualify count(*) over whole > 1
),

cleared as (
    select * replace (coalesce(session, 0) as session) from {{ source('inputs', 'cleared_energy') }}
),

nominated as (
    select
        nominations.* replace (coalesce(nominations.session, 0) as session),
        members.offer_unit
    from {{ source('inputs', 'nominations') }} as nominations
    inner join members on nominations.unit = members.unit and nominations.date = members.delivery_date
),

-- A nomination for a period that the session's results leave out is set against zero.
periods as (
    select
        offer_unit,
        session,
        date as delivery_date,
        period,
        start_utc,
        minutes,
        coalesce(sum(cleared_mwh), 0) as cleared_mwh,
        sum(nominated_mwh) as all_nominated_mwh,
        first(source_file order by cleared_mwh is null, source_file, source_row) as source_file,
        first(source_row order by cleared_mwh is null, source_file, source_row) as source_row
    from (
        select * from cleared
        union all by name
        select nominated.* from nominated
        semi join cleared using (offer_unit, session, date, minutes)
    ) as claims
    group by all
),

period_limits as (
    select
        periods.offer_unit,
        limits.unit,
        periods.start_utc,
        periods.minutes,
        max(limits.limit_mw) filter (where limits.side = -1) as lpmi_mw,
        min(limits.limit_mw) filter (where limits.side = 1) as lpma_mw
    from periods
    inner join members on periods.offer_unit = members.offer_unit and periods.delivery_date = members.delivery_date
    inner join {{ ref('security_limits') }} as limits
        on members.unit = limits.unit and {{ hour_of('periods.start_utc') }} = {{ hour_of('limits.start_utc') }}
    where
        limits.programme = 'PHFC' and not limits.lacks_pdbf
        and (periods.minutes = 60 or periods.start_utc = limits.start_utc)
    group by all
),

pdvp_rows as (
    select * from {{ ref('watched_schedules') }}
    where programme = 'PDVP' and unit in (select members.unit from members)
),

pdvp as (
    select
        quarters.unit,
        if(lengths.minutes = 60, {{ hour_of('quarters.start_utc') }}, quarters.start_utc) as start_utc,
        lengths.minutes,
        sum(quarters.energy_mwh) as energy_mwh
    from ({{ by_quarter('pdvp_rows', ['unit']) }}) as quarters
    cross join (values (15), (60)) as lengths (minutes)
    group by all
),

-- Bounds are in the offer unit's own direction. Security limits come after the day-ahead market.
turns as (
    select
        periods.*,
        members.unit,
        members.max_mw,
        nominated.nominated_mwh,
        periods.cleared_mwh != coalesce(periods.all_nominated_mwh, 0) as is_default,
        if(periods.session = 0, if(periods.cleared_mwh < 0, -1, 1), members.side) as own_side,
        if(periods.minutes = 60, 1, 0.25) as hours,
        if(periods.session > 0, if(own_side = 1, bounds.lpma_mw, -bounds.lpmi_mw), null) as upper_mw,
        if(periods.session > 0, if(own_side = 1, bounds.lpmi_mw, -bounds.lpma_mw), null) as lower_mw,
        round(least(members.max_mw, upper_mw) * hours, 3) as ceiling_mwh,
        round(greatest(0, lower_mw) * hours, 3) as floor_mwh,
        if(list_contains(inputs.held, 'PDVP'), coalesce(pdvp.energy_mwh, 0), null) as pdvp_mwh,
        (members.unit, periods.session, periods.delivery_date)
        in (select (given.unit, given.session, given.date) from nominated as given) as has_nominations,
        dense_rank()
            over (partition by periods.offer_unit, periods.start_utc, periods.minutes order by periods.session)
            as turn
    from periods
    inner join members on periods.offer_unit = members.offer_unit and periods.delivery_date = members.delivery_date
    left join nominated
        on
            members.offer_unit = nominated.offer_unit
            and members.unit = nominated.unit
            and periods.session = nominated.session
            and periods.start_utc = nominated.start_utc and periods.minutes = nominated.minutes
    left join period_limits as bounds
        on
            members.offer_unit = bounds.offer_unit and members.unit = bounds.unit
            and periods.start_utc = bounds.start_utc and periods.minutes = bounds.minutes
    left join pdvp on members.unit = pdvp.unit and periods.start_utc = pdvp.start_utc and periods.minutes = pdvp.minutes
    inner join {{ ref('held_inputs') }} as inputs
        on members.unit = inputs.unit and periods.delivery_date = inputs.delivery_date
),

-- Each session starts from what the one before left, and the first intraday one from the PDVP where it is known.
shares (offer_unit, unit, start_utc, minutes, turn, session, before_mwh, assigned_mwh) as (
    select
        offer_unit,
        unit,
        start_utc,
        minutes,
        cast(0 as bigint),
        0,
        cast(null as decimal(18, 3)),
        cast(null as decimal(18, 3))
    from turns
    where turn = 1
    union all
    select
        offer_unit,
        unit,
        start_utc,
        minutes,
        turn,
        session,
        cast(before_mwh as decimal(18, 3)),
        cast(case
            when not is_default then coalesce(nominated_mwh, 0)
            when bool_or(room_mwh is null) over whole then null
            else sign(cleared_mwh) * (
                least(room_mwh, greatest(0, abs(cleared_mwh) - (sum(room_mwh) over earlier - room_mwh)))
                -- What fits nowhere goes to the largest unit, but only in a sale.
                + if(
                    is_increase and row_number() over earlier = 1,
                    greatest(0, abs(cleared_mwh) - sum(room_mwh) over whole),
                    0
                )
            )
        end as decimal(18, 3))
    from (
        select
            turns.*,
            case
                when turns.session = 0 then 0
                when shares.session = 0 then coalesce(turns.pdvp_mwh, shares.before_mwh + shares.assigned_mwh)
                else shares.before_mwh + shares.assigned_mwh
            end as before_mwh,
            turns.own_side * turns.cleared_mwh > 0 as is_increase
        from shares
        inner join turns
            on
                shares.offer_unit = turns.offer_unit and shares.unit = turns.unit and shares.start_utc = turns.start_utc
                and shares.minutes = turns.minutes and shares.turn + 1 = turns.turn
    ) as started,
        lateral (
            select case
                when before_mwh is null or (is_increase and max_mw is null) then null
                else
                    greatest(0, if(is_increase, ceiling_mwh - own_side * before_mwh, own_side * before_mwh - floor_mwh))
            end as room_mwh
        ) as rooms
    window
        whole as (partition by offer_unit, start_utc, minutes),
        earlier as (whole order by if(is_increase, max_mw, own_side * before_mwh) desc, unit rows unbounded preceding)
)

select
    turns.offer_unit,
    turns.unit,
    nullif(turns.session, 0) as session,
    turns.delivery_date,
    turns.period,
    turns.minutes,
    turns.start_utc,
    cast(turns.cleared_mwh as decimal(18, 3)) as cleared_mwh,
    turns.nominated_mwh,
    case
        when not turns.is_default then false
        when bool_and(turns.has_nominations) over (partition by turns.offer_unit, turns.session, turns.delivery_date)
            then true
    end as is_default,
    shares.before_mwh,
    shares.assigned_mwh,
    turns.source_file,
    turns.source_row
from turns
inner join shares using (offer_unit, unit, start_utc, minutes, turn)
