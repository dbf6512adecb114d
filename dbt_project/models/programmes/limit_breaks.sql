-- One row per programme and period beyond a security limit (P.O. 3.1 §6; P.O. 3.2 sets the limits).
-- A day-ahead limit binds from the PDVP on. A real-time one binds the P48, and there replaces the day-ahead
-- limit of its side, or one that it contradicts.
{{ config(materialized='ephemeral') }}

with bounds as (
    select
        limits.unit,
        calendar.start_utc,
        calendar.delivery_date,
        limits.start_utc as limit_start_utc,
        limits.minutes,
        coalesce(limits.process, 'day_ahead') as process,
        limits.source_file,
        limits.source_row,
        unnest([-1, 1]) as side,
        unnest([limits.min_mw, limits.max_mw]) as limit_mw
    from {{ source('inputs', 'limits') }} as limits
    inner join {{ ref('calendar') }} as calendar on {{ hour_of('limits.start_utc') }} = calendar.hour_start_utc
    where calendar.in_month and (limits.minutes = 60 or limits.start_utc = calendar.start_utc)
),

real_time as (
    select * from bounds
    where process = 'real_time' and limit_mw is not null
),

binding as (
    select
        bounds.*,
        programmes.programme
    from bounds
    inner join {{ ref('programme_days') }} as programmes on bounds.delivery_date = programmes.delivery_date
    where
        bounds.limit_mw is not null
        and case
            when programmes.programme in ('PDVP', 'PHFC') then bounds.process = 'day_ahead'
            when programmes.programme in ('P48', 'P48CIERRE') then bounds.process = 'real_time' or not exists (
                select 1 from real_time
                where
                    real_time.unit = bounds.unit and real_time.start_utc = bounds.start_utc
                    and (real_time.side = bounds.side or bounds.side * (real_time.limit_mw - bounds.limit_mw) > 0)
            )
        end
),

limited as (
    select watched.*
    from {{ ref('watched_schedules') }} as watched
    semi join
        bounds
        on watched.unit = bounds.unit and {{ hour_of('watched.start_utc') }} = {{ hour_of('bounds.start_utc') }}
),

quarters as (
    {{ by_quarter('limited', ['unit', 'programme']) }}
)

select
    if(binding.side = 1, 'above_lpma', 'below_lpmi') as check_id,
    binding.unit,
    binding.programme,
    binding.limit_start_utc as start_utc,
    binding.minutes,
    binding.source_file,
    binding.source_row,
    concat('the limit is ', binding.limit_mw, ' MW') as detail,
    round(sum(coalesce(quarters.energy_mwh, 0) - binding.limit_mw * 0.25), 3) as size_mwh
from binding
left join quarters
    on
        binding.unit = quarters.unit
        and binding.programme = quarters.programme
        and binding.start_utc = quarters.start_utc
group by
    binding.unit, binding.programme, binding.limit_start_utc, binding.minutes, binding.side, binding.limit_mw,
    binding.source_file, binding.source_row
having binding.side * size_mwh > {{ setting('reconcile_programme_mwh') }}
