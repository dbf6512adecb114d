-- One row per unit and quarter-hour of the month with a schedule, a measure, a fault or a penalty.
-- The deviation is the settlement's measure less the schedule. A view, so that it is written once, as a file.
{{ config(materialized='view', tags=['stored']) }}

{% set floor_mwh = setting('reconcile_deviation_mwh') %}
{% set share = setting('reconcile_deviation_share') %}

with quarters as (
    select * from {{ ref('deviation_prices') }}
),

-- Most units have no telemetry and no penalty: one join is all that they cost. The measures come first, so the
-- result keeps their order by unit, and needs no sorting of its own.
plain as (
    select
        coalesce(schedules.unit, measures.unit) as unit,
        coalesce(schedules.start_utc, measures.start_utc) as start_utc,
        schedules.energy_mwh as schedule_mwh,
        measures.energy_mwh as meter_mwh,
        measures.energy_mwh as measure_mwh,
        measures.source = 'hourly_meter' as is_split
    from {{ ref('measures') }} as measures
    full join
        ({{ final_schedule(source('inputs', 'schedules')) }}) as schedules
        on schedules.unit = measures.unit and schedules.start_utc = measures.start_utc
),

penalties as (
    select
        unit,
        start_utc,
        cast({{ if_all_known('sum', 'part_eur') }} as decimal(18, 2)) as penalty_eur
    from {{ ref('penalty_parts') }}
    group by unit, start_utc
),

sides as (
    select
        plain.* replace (
            coalesce(plain.schedule_mwh, if({{ has_any_programme('plain.unit', 'quarters.delivery_date') }}, 0, null))
                as schedule_mwh
        ),
        cast(0 as decimal(18, 2)) as penalty_eur
    from plain
    inner join quarters on plain.start_utc = quarters.start_utc
    anti join
        {{ ref('watched_days') }} as watched_days
        on plain.unit = watched_days.unit and quarters.delivery_date = watched_days.delivery_date
    union all by name
    select
        watched.unit,
        watched.start_utc,
        watched.schedule_mwh,
        watched.telemetry_mwh,
        watched.meter_mwh,
        watched.measure_mwh,
        watched.is_hourly_meter and watched.telemetry_mwh is null as is_split,
        if(penalties.unit is null, 0, penalties.penalty_eur) as penalty_eur,
        faults.diagnosis as fault
    from {{ ref('watched_quarters') }} as watched
    left join
        {{ ref('telemetry_faults') }} as faults
        on watched.unit = faults.unit and watched.start_utc = faults.start_utc
    left join penalties on watched.unit = penalties.unit and watched.start_utc = penalties.start_utc
    where
        watched.has_telemetry
        or watched.schedule_mwh != 0
        or watched.measure_mwh is not null
        or penalties.unit is not null
),

hourly_meters as (
    select * from {{ ref('hourly_meters') }}
),

hourly_metered_schedules as (
    select * from {{ source('inputs', 'schedules') }}
    where unit in (select distinct hourly_meters.unit from hourly_meters)
),

hourly_schedules as (
    select
        unit,
        {{ hour_of('start_utc') }} as start_utc,
        sum(energy_mwh) as energy_mwh
    from ({{ final_schedule('hourly_metered_schedules') }})
    group by all
),

-- An hourly meter says nothing of the shape inside its hour, so only the hour's total can deviate.
hours_on_schedule as (
    select
        hourly_meters.unit,
        hourly_meters.start_utc
    from hourly_meters
    inner join hourly_schedules using (unit, start_utc)
    where not {{ differs('hourly_meters.energy_mwh', 'hourly_schedules.energy_mwh', '4 * ' ~ floor_mwh, share) }}
),

-- Empty unless imbalances are settled, so that other runs pay nothing for the two joins below.
settled_units as (
    select members.* from {{ ref('brp_members') }} as members
    semi join {{ ref('unit_days') }} using (unit, brp, delivery_date)
    where members.kind != 'zone'
)

select
    sides.unit,
    sides.start_utc,
    cast(sides.schedule_mwh as decimal(18, 3)) as schedule_mwh,
    sides.telemetry_mwh,
    sides.meter_mwh,
    cast(sides.measure_mwh - sides.schedule_mwh as decimal(18, 3)) as deviation_mwh,
    -- The price that the unit's BRP got; else the one that the deviation would get on its own.
    coalesce(
        costs.imbalance_price_eur_mwh, if(deviation_mwh < 0, quarters.down_price_eur_mwh, quarters.up_price_eur_mwh)
    ) as imbalance_price,
    {{ worth_eur('deviation_mwh', 'coalesce(imbalance_price, quarters.pmd_eur_mwh)') }} as deviation_eur,
    sides.penalty_eur,
    case
        when sides.fault is not null then sides.fault
        when sides.measure_mwh is null then 'no_measure'
        when sides.schedule_mwh is null then 'no_schedule'
        when (sides.penalty_eur is distinct from 0) and sides.measure_mwh != sides.schedule_mwh then 'deviation'
        when sides.is_split and hours_on_schedule.unit is not null then 'ok'
        when {{ differs('sides.measure_mwh', 'sides.schedule_mwh', floor_mwh, share) }} then 'deviation'
        else 'ok'
    end as diagnosis
from sides
inner join quarters on sides.start_utc = quarters.start_utc
left join
    hours_on_schedule
    on sides.unit = hours_on_schedule.unit and quarters.hour_start_utc = hours_on_schedule.start_utc
left join settled_units on sides.unit = settled_units.unit and quarters.delivery_date = settled_units.delivery_date
left join {{ ref('imbalance_costs') }} as costs
    on settled_units.brp = costs.brp and quarters.imbalance_start_utc = costs.start_utc
