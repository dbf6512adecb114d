-- One row per unit, quarter-hour, side and programme that a security limit binds (P.O. 3.2 §6.1.5, §7.1).
-- `side` is 1 for a maximum and -1 for a minimum. The P48's limits are the P48CIERRE's too.
-- A limit comes from a phase 1 redispatch (turn 1), or is stated the day before (2) or in real time (3).
-- A later one replaces that of its side, and one that it contradicts.

with constraint_steps as (
    select * from {{ ref('programme_steps') }}
    where kind in ('phase_1', 'real_time')
),

redispatched as (
    select
        unit,
        start_utc,
        kind,
        sum(energy_mwh) as energy_mwh,
        max(minutes) as minutes,
        min(struct_pack(source_file, source_row)) as first_row
    from ({{ by_quarter('constraint_steps', ['unit', 'kind', 'minutes', 'source_file', 'source_row']) }})
    group by unit, start_utc, kind
),

pdbf_rows as (
    select * from {{ ref('watched_schedules') }}
    where programme = 'PDBF'
),

stated as (
    select
        * exclude (start_utc),
        {{ quarters_of('start_utc', 'minutes') }} as start_utc,
        count(process) over () > 0 as is_process_given
    from {{ source('inputs', 'limits') }}
),

sides as (
    select
        stated.unit,
        stated.start_utc,
        stated.minutes,
        stated.source_file,
        stated.source_row,
        stated.is_process_given,
        both_sides.side,
        if(both_sides.side = 1, stated.max_mw, stated.min_mw) as limit_mw,
        case
            when stated.process = 'real_time' then 3
            -- Where no row says its process, a real-time redispatch towards a limit shows when it was set.
            when not stated.is_process_given and both_sides.side * redispatched.energy_mwh < 0 then 3
            else 2
        end as turn
    from stated
    cross join (values (-1), (1)) as both_sides (side)
    left join redispatched
        on
            stated.unit = redispatched.unit and stated.start_utc = redispatched.start_utc
            and redispatched.kind = 'real_time'
    -- A real-time row with no figure lifts the limits.
    where limit_mw is not null or (stated.process = 'real_time' and coalesce(stated.min_mw, stated.max_mw) is null)
    union all by name
    select
        unit,
        start_utc,
        minutes,
        first_row.source_file,
        first_row.source_row,
        if(energy_mwh > 0, -1, 1) as side,
        energy_mwh as redispatched_mwh,
        1 as turn
    from redispatched
    where kind = 'phase_1' and energy_mwh != 0
),

bounds as (
    select
        sides.* exclude (limit_mw, redispatched_mwh),
        calendar.delivery_date,
        units.testing,
        units.is_sale,
        coalesce(pdbf.energy_mwh, 0) as pdbf_mwh,
        -- A unit in testing keeps its programme until the limit is applied in real time (P.O. 3.8 §7.1.1 b).
        coalesce(sides.turn = 2 and sides.side = 1 and units.testing, false) as is_deferred,
        (sides.turn = 1 or is_deferred) and not list_contains(inputs.held, 'PDBF') as lacks_pdbf,
        case
            when sides.turn = 1 then 4 * (pdbf_mwh + sides.redispatched_mwh)
            when is_deferred then greatest(sides.limit_mw, 4 * pdbf_mwh)
            else sides.limit_mw
        end as bound_mw
    from sides
    inner join {{ ref('calendar') }} as calendar on sides.start_utc = calendar.start_utc
    inner join {{ ref('held_inputs') }} as inputs
        on sides.unit = inputs.unit and calendar.delivery_date = inputs.delivery_date
    left join {{ ref('unit_days') }} as units
        on sides.unit = units.unit and calendar.delivery_date = units.delivery_date
    left join ({{ by_quarter('pdbf_rows', ['unit']) }}) as pdbf
        on sides.unit = pdbf.unit and sides.start_utc = pdbf.start_utc
    where sides.turn > 1 or units.is_sale or (units.kind = 'pumping' and sides.side = -1)
)

-- The inputs do not say whether a real-time limit came before or after the intraday trades. So it can only loosen
-- what binds the PHFC.
select
    bounds.* exclude (bound_mw, is_deferred),
    programmes.programme,
    cast(bounds.side * greatest(bounds.side * bounds.bound_mw, bounds.side * loosened.bound_mw) as decimal(18, 3))
        as limit_mw
from bounds
inner join (values ('PDVP', 2, 2), ('PHFC', 2, 3), ('P48', 3, 3)) as programmes (programme, last_binding, last_seen)
    on bounds.turn <= programmes.last_binding
left join bounds as loosened
    on
        bounds.unit = loosened.unit and bounds.start_utc = loosened.start_utc and bounds.side = loosened.side
        and loosened.turn = 3 and programmes.programme = 'PHFC'
anti join bounds as later
    on
        bounds.unit = later.unit and bounds.start_utc = later.start_utc
        and bounds.turn < later.turn and later.turn <= programmes.last_seen
        and case
            when later.bound_mw is null then true
            when later.side = bounds.side then later.turn <= programmes.last_binding
            else bounds.side * (later.bound_mw - bounds.bound_mw) > 0
        end
where bounds.bound_mw is not null
