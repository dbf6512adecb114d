-- One row per period in which a unit in pre-operational testing was used, or behaved, against P.O. 3.8.
{{ config(materialized='ephemeral') }}

with testing as (
    select * from {{ ref('unit_days') }}
    where testing
),

-- §7.2 bars balancing, except by the exceptional mechanism. §7.1 allows some redispatches only on an offer,
-- and none downward in phase 1, where such a unit is only given a limit.
barred_uses as (
    select
        'testing_in_balancing' as check_id,
        'tertiary' as used_for,
        columns('^(unit|delivery_date|start_utc|energy_mwh|source_file|source_row)$'),
        15 as minutes
    from {{ ref('tertiary_energy') }}
    where in_month and kind != 'mer'
    union all by name
    select
        'testing_in_balancing' as check_id,
        kind as used_for,
        columns('^(unit|start_utc|minutes|energy_mwh|source_file|source_row)$'),
        date as delivery_date
    from {{ source('inputs', 'other_energy') }}
    where kind in ('rr', 'secondary') and energy_mwh != 0
    union all by name
    select
        'testing_redispatched' as check_id,
        code as used_for,
        columns('^(unit|delivery_date|start_utc|minutes|energy_mwh|source_file|source_row)$')
    from {{ ref('redispatch_rows') }}
    where
        code = 'ECOMI'
        or (process in ('phase_1', 'phase_2') and method in ('mer', 'no_offer'))
        or (process = 'phase_1' and direction = 'down')
),

step_hours as (
    select
        unit,
        delivery_date,
        {{ hour_of('start_utc') }} as start_utc,
        if(step = 'day_ahead', 'PDBF', 'PHFC') as programme,
        sum(energy_mwh) as energy_mwh,
        sum(if(kind in ('phase_1', 'real_time'), energy_mwh, 0)) as redispatched_mwh,
        min(struct_pack(source_file, source_row)) filter (where kind in ('phase_1', 'real_time')) as first_row
    from {{ ref('programme_steps') }}
    where kind != 'phase_2' and delivery_date in (select testing.delivery_date from testing)
    group by all
),

cuts as (
    select step_hours.* from step_hours
    semi join testing using (unit, delivery_date)
    where step_hours.redispatched_mwh < 0
),

congested_zones as (
    select
        factors.unit,
        factors.zone,
        days.delivery_date
    from {{ source('inputs', 'curtailment_factors') }} as factors
    inner join (select distinct delivery_date from cuts) as days
        on
            days.delivery_date between coalesce(factors.valid_from, days.delivery_date) and coalesce(
                factors.valid_to, days.delivery_date
            )
    where factors.factor > 0
),

-- The other generators that relieve the same constraint.
neighbours as (
    select distinct
        cuts.unit as cut_unit,
        theirs.unit,
        cuts.programme,
        cuts.delivery_date,
        cuts.start_utc,
        units.unit is not null as is_listed
    from cuts
    inner join congested_zones as own on cuts.unit = own.unit and cuts.delivery_date = own.delivery_date
    inner join congested_zones as theirs on own.zone = theirs.zone and own.delivery_date = theirs.delivery_date
    left join {{ ref('unit_days') }} as units on theirs.unit = units.unit and cuts.delivery_date = units.delivery_date
    where units.unit is null or (units.kind = 'generation' and units.testing is not true)
),

neighbour_programmes as (
    select
        schedules.unit,
        schedules.programme,
        {{ hour_of('schedules.start_utc') }} as start_utc,
        sum(schedules.energy_mwh) as energy_mwh
    from {{ source('inputs', 'schedules') }} as schedules
    semi join neighbours on schedules.unit = neighbours.unit and schedules.date = neighbours.delivery_date
    group by all
),

minimums as (
    select
        unit,
        if(programme = 'PDVP', 'PDBF', 'PHFC') as programme,
        {{ hour_of('start_utc') }} as start_utc,
        sum(limit_mw * 0.25) as energy_mwh,
        bool_or(lacks_pdbf) as lacks_pdbf
    from {{ ref('security_limits') }} as limits
    where side = -1 and limits.programme != 'PHFC'
    group by all
),

-- What each of them could still have given up. One that was raised was needed where it was.
other_means as (
    select
        neighbours.*,
        case
            when not neighbours.is_listed then 'units'
            when not list_contains(inputs.held, neighbours.programme) then neighbours.programme
            when minimums.lacks_pdbf then 'PDBF'
            when neighbours.delivery_date not in (select given.date from {{ source('inputs', 'limits') }} as given)
                then 'limits'
        end as missing_input,
        coalesce(programmes.energy_mwh, 0) + coalesce(moved.energy_mwh, 0) - coalesce(minimums.energy_mwh, 0)
            as left_mwh
    from neighbours
    inner join {{ ref('held_inputs') }} as inputs using (unit, delivery_date)
    left join neighbour_programmes as programmes using (unit, programme, start_utc)
    left join step_hours as moved using (unit, programme, start_utc)
    left join minimums using (unit, programme, start_utc)
    where
        coalesce(moved.redispatched_mwh, 0) <= 0
        and (left_mwh > {{ setting('reconcile_programme_mwh') }} or missing_input = neighbours.programme)
),

curtailed_first as (
    select
        'testing_curtailed_first' as check_id,
        cuts.unit,
        cuts.programme,
        cuts.start_utc,
        60 as minutes,
        cuts.first_row.source_file,
        cuts.first_row.source_row,
        -least(-cuts.redispatched_mwh, sum(others.left_mwh) filter (where others.missing_input is null)) as size_mwh,
        {{ message(
            '{unit} could still give up {mwh} MWh in the same congested zone',
            unit='first(others.unit order by others.missing_input is not null, others.left_mwh desc, others.unit)',
            mwh='round(max(others.left_mwh) filter (where others.missing_input is null), 3)'
        ) }} as detail,
        if(count(others.missing_input) = count(*), list(distinct others.missing_input), null) as missing
    from cuts
    inner join other_means as others
        on cuts.unit = others.cut_unit and cuts.programme = others.programme and cuts.start_utc = others.start_utc
    group by cuts.unit, cuts.programme, cuts.start_utc, cuts.redispatched_mwh, cuts.first_row
    union all by name
    select
        'testing_curtailed_first' as check_id,
        cuts.unit,
        cuts.programme,
        cuts.start_utc,
        60 as minutes,
        ['curtailment_factors'] as missing
    from cuts
    anti join congested_zones using (unit, delivery_date)
),

programmed_hours as (
    select
        unit,
        {{ hour_of('start_utc') }} as start_utc,
        programme,
        sum(energy_mwh) as energy_mwh
    from {{ ref('watched_schedules') }}
    where unit in (select testing.unit from testing)
    group by all
),

-- A forecast sent once its hour is over reports nothing.
forecasts as (
    select * from {{ source('inputs', 'testing_forecasts') }}
    where submitted_at is null or submitted_at < start_utc + interval 1 hour
    qualify row_number() over (partition by unit, start_utc order by submitted_at desc nulls last) = 1
),

-- The operator knows of a delivery through a forecast or through a programme: the nearer one counts.
deliveries as (
    select
        measured.unit,
        measured.start_utc,
        measured.energy_mwh,
        forecasts.source_file,
        forecasts.source_row,
        coefficients.testing_change_mwh,
        coalesce(programmed.energy_mwh, 0) + if(inputs.latest = 'PHFC', coalesce(moved.energy_mwh, 0), 0)
            as programmed_mwh,
        case
            when forecasts.forecast_mwh is null then programmed_mwh
            when
                programmed_mwh != 0
                and abs(measured.energy_mwh - programmed_mwh) < abs(measured.energy_mwh - forecasts.forecast_mwh)
                then programmed_mwh
            else forecasts.forecast_mwh
        end as reported_mwh,
        case
            -- A plant that does not go to the market has only its forecasts (§7.1.1 b).
            when forecasts.unit is null and programmed_mwh = 0 then ['testing_forecasts']
            when inputs.is_latest_final then null
            -- The operator may itself have changed the programme.
            when forecasts.unit is null or moved.unit is not null then ['P48']
        end as missing
    from {{ ref('hourly_measures') }} as measured
    inner join {{ ref('calendar') }} as calendar on measured.start_utc = calendar.start_utc
    inner join testing on measured.unit = testing.unit and calendar.delivery_date = testing.delivery_date
    inner join {{ ref('held_inputs') }} as inputs
        on testing.unit = inputs.unit and testing.delivery_date = inputs.delivery_date
    inner join {{ ref('day_coefficients') }} as coefficients on calendar.delivery_date = coefficients.delivery_date
    left join forecasts on measured.unit = forecasts.unit and measured.start_utc = forecasts.start_utc
    left join programmed_hours as programmed
        on
            measured.unit = programmed.unit and measured.start_utc = programmed.start_utc
            and inputs.latest = programmed.programme
    left join step_hours as moved
        on measured.unit = moved.unit and measured.start_utc = moved.start_utc and moved.programme = 'PHFC'
)

select
    barred_uses.* exclude (delivery_date, energy_mwh, used_for),
    case barred_uses.used_for
        when 'tertiary' then {{ message('tertiary regulation') }}
        when 'rr' then {{ message('replacement reserve') }}
        when 'secondary' then {{ message('secondary regulation') }}
        else {{ message('code {code}', code='barred_uses.used_for') }}
    end as detail,
    barred_uses.energy_mwh as size_mwh
from barred_uses
semi join testing using (unit, delivery_date)
union all by name
select * from curtailed_first
union all by name
select
    'testing_change_unreported' as check_id,
    unit,
    start_utc,
    60 as minutes,
    source_file,
    source_row,
    energy_mwh - reported_mwh as size_mwh,
    {{ message(
        '{measured} MWh were measured and {reported} reported', measured='energy_mwh', reported='reported_mwh'
    ) }} as detail,
    missing
from deliveries
where abs(energy_mwh - reported_mwh) > testing_change_mwh
