-- One row per period in which a unit in pre-operational testing was used, or behaved, against P.O. 3.8.
{{ config(materialized='ephemeral') }}

with testing as (
    select * from {{ ref('unit_days') }}
    where testing
),

-- §7.2 bars balancing, except by the exceptional mechanism. §7.1 allows some redispatches only on an offer.
barred_uses as (
    select
        'testing_in_balancing' as check_id,
        'tertiary regulation' as detail,
        columns('^(unit|delivery_date|start_utc|energy_mwh|source_file|source_row)$'),
        15 as minutes
    from {{ ref('tertiary_energy') }}
    where in_month and kind != 'mer'
    union all by name
    select
        'testing_in_balancing' as check_id,
        if(kind = 'rr', 'replacement reserve', 'secondary regulation') as detail,
        columns('^(unit|start_utc|minutes|energy_mwh|source_file|source_row)$'),
        date as delivery_date
    from {{ source('inputs', 'other_energy') }}
    where kind in ('rr', 'secondary') and energy_mwh != 0
    union all by name
    select
        'testing_redispatched' as check_id,
        'code ' || code as detail,
        columns('^(unit|delivery_date|start_utc|minutes|energy_mwh|source_file|source_row)$')
    from {{ ref('redispatch_rows') }}
    where code = 'ECOMI' or (process in ('phase_1', 'phase_2') and method in ('mer', 'no_offer'))
),

redispatched_hours as (
    select
        unit,
        delivery_date,
        hour_start_utc as start_utc,
        if(process = 'phase_1', 'PDBF', 'PHFC') as programme,
        sum(energy_mwh) as energy_mwh,
        arg_min(source_file, row_id) as source_file,
        arg_min(source_row, row_id) as source_row
    from {{ ref('redispatch_rows') }}
    where process in ('phase_1', 'real_time')
    group by all
),

cuts as (
    select redispatched_hours.* from redispatched_hours
    semi join testing using (unit, delivery_date)
    where redispatched_hours.energy_mwh < 0
),

-- What each other generator had left in those hours. One that was raised was needed where it was.
left_running as (
    select
        schedules.unit,
        schedules.programme,
        {{ hour_of('schedules.start_utc') }} as start_utc,
        sum(schedules.energy_mwh) + coalesce(any_value(moved.energy_mwh), 0) as left_mwh
    from {{ source('inputs', 'schedules') }} as schedules
    semi join cuts on schedules.programme = cuts.programme and {{ hour_of('schedules.start_utc') }} = cuts.start_utc
    inner join {{ ref('unit_days') }} as units on schedules.unit = units.unit and schedules.date = units.delivery_date
    left join redispatched_hours as moved
        on
            schedules.unit = moved.unit
            and schedules.programme = moved.programme
            and {{ hour_of('schedules.start_utc') }} = moved.start_utc
    where units.kind = 'generation' and units.testing is not true and coalesce(moved.energy_mwh, 0) <= 0
    group by all
    having left_mwh > 0
),

congested_zones as (
    select
        factors.unit,
        days.delivery_date,
        list(factors.zone) as zones
    from {{ source('inputs', 'curtailment_factors') }} as factors
    inner join (select distinct delivery_date from cuts) as days
        on
            days.delivery_date between coalesce(factors.valid_from, days.delivery_date) and coalesce(
                factors.valid_to, days.delivery_date
            )
    where factors.factor > 0
    group by all
),

curtailed_first as (
    select
        'testing_curtailed_first' as check_id,
        cuts.unit,
        cuts.programme,
        cuts.start_utc,
        60 as minutes,
        cuts.source_file,
        cuts.source_row,
        -least(-cuts.energy_mwh, sum(others.left_mwh)) as size_mwh,
        concat(
            first(others.unit order by others.left_mwh desc, others.unit), ' kept ', max(others.left_mwh), ' MWh',
            if(own.zones is null, ', though it may not relieve the same constraint', ' in the same congested zone')
        ) as detail
    from cuts
    inner join left_running as others on cuts.programme = others.programme and cuts.start_utc = others.start_utc
    left join congested_zones as own on cuts.unit = own.unit and cuts.delivery_date = own.delivery_date
    left join congested_zones as theirs on others.unit = theirs.unit and cuts.delivery_date = theirs.delivery_date
    where own.zones is null or list_has_any(own.zones, theirs.zones)
    group by cuts.unit, cuts.programme, cuts.start_utc, cuts.energy_mwh, cuts.source_file, cuts.source_row, own.zones
),

programmed_hours as (
    select
        unit,
        {{ hour_of('start_utc') }} as start_utc,
        sum(energy_mwh) as energy_mwh
    from ({{ final_schedule(ref('watched_schedules')) }})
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
        case
            when forecasts.forecast_mwh is null then coalesce(programmed.energy_mwh, 0)
            when
                programmed.energy_mwh != 0
                and abs(measured.energy_mwh - programmed.energy_mwh) < abs(measured.energy_mwh - forecasts.forecast_mwh)
                then programmed.energy_mwh
            else forecasts.forecast_mwh
        end as reported_mwh
    from {{ ref('hourly_measures') }} as measured
    inner join {{ ref('calendar') }} as calendar on measured.start_utc = calendar.start_utc
    inner join testing on measured.unit = testing.unit and calendar.delivery_date = testing.delivery_date
    inner join {{ ref('day_coefficients') }} as coefficients on calendar.delivery_date = coefficients.delivery_date
    left join forecasts on measured.unit = forecasts.unit and measured.start_utc = forecasts.start_utc
    left join
        programmed_hours as programmed
        on measured.unit = programmed.unit and measured.start_utc = programmed.start_utc
    where
        forecasts.unit is not null
        or calendar.delivery_date in (select days.delivery_date from {{ ref('programme_days') }} as days)
)

select
    barred_uses.* exclude (delivery_date, energy_mwh),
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
    concat(energy_mwh, ' MWh were measured and ', reported_mwh, ' reported') as detail
from deliveries
where abs(energy_mwh - reported_mwh) > testing_change_mwh
