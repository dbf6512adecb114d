-- One row per unit, day, process and hour in which starts are looked for, the day before included.
-- E is the energy that the complex offer prices or, under the 2024 edition, that may need a start.

with energy as (
    select
        unit,
        delivery_date,
        process,
        hour_start_utc,
        sum(energy_mwh) as redispatched_mwh
    from {{ ref('redispatch_periods') }}
    where
        method = 'complex'
        or (edition = '2024' and has_complex_offer and (process = 'phase_1' or calculation is distinct from 'simple'))
    group by all
),

days as (
    select days.* from {{ ref('complex_days') }} as days
    semi join energy
        on days.unit = energy.unit and days.delivery_date = energy.delivery_date and days.process = energy.process
    where days.has_base_programme
),

programmes as (
    select
        unit,
        {{ hour_of('start_utc') }} as start_utc,
        sum(energy_mwh) filter (where programme = 'PDBF') as pdbf_mwh,
        sum(energy_mwh) filter (where programme = 'PHFC') as phfc_mwh
    from {{ source('inputs', 'schedules') }}
    where programme in ('PDBF', 'PHFC') and unit in (select days.unit from days)
    group by all
),

-- Without it, a unit kept running through midnight in real time would be paid a second start.
real_time as (
    select
        unit,
        {{ hour_of('start_utc') }} as start_utc,
        sum(energy_mwh) as energy_mwh
    from {{ source('inputs', 'redispatches') }}
    where code = 'UPOTROR' and unit in (select days.unit from days)
    group by all
)

select
    days.unit,
    days.delivery_date,
    days.process,
    calendar.start_utc,
    calendar.delivery_date = days.delivery_date as is_on_day,
    coalesce(energy.redispatched_mwh, 0) as redispatched_mwh,
    coalesce(programmes.phfc_mwh, 0) as phfc_mwh,
    case
        when is_on_day
            then
                coalesce(if(days.process = 'phase_1', programmes.pdbf_mwh, programmes.phfc_mwh), 0)
                + coalesce(energy.redispatched_mwh, 0)
        when days.process = 'real_time' then coalesce(programmes.phfc_mwh, 0) + coalesce(real_time.energy_mwh, 0)
        else coalesce(programmes.phfc_mwh, 0)
    end as programme_mwh,
    measures.energy_mwh as measure_mwh
from days
inner join {{ ref('calendar') }} as calendar
    on calendar.delivery_date between days.delivery_date - 1 and days.delivery_date and calendar.quarter_of_hour = 1
left join energy
    on
        days.unit = energy.unit and days.delivery_date = energy.delivery_date and days.process = energy.process
        and calendar.start_utc = energy.hour_start_utc
left join programmes on days.unit = programmes.unit and calendar.start_utc = programmes.start_utc
left join real_time on days.unit = real_time.unit and calendar.start_utc = real_time.start_utc
left join {{ ref('hourly_measures') }} as measures
    on days.unit = measures.unit and calendar.start_utc = measures.start_utc
