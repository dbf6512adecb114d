-- Each scheduled start against the measures, in every edition (P.O. 14.4 §20.1.1 and §21.1.1; of 2015, §4.1.4 and
-- §7.1.4). The hours go back to `looked_from_utc`, which is 19:00 of the day before, and no further.

with hours as (
    select * from {{ ref('start_hours') }}
),

-- 1. Find the run's first hour that measures above zero. With none, the start was not made.
step_1 as (
    select
        starts.*,
        (
            select min(hours.start_utc) from hours
            where
                hours.series_id = starts.series_id and hours.measure_mwh > 0
                and hours.start_utc >= starts.start_utc and hours.start_utc < starts.run_end_utc
        ) as produced_utc
    from {{ ref('scheduled_starts') }} as starts
),

-- 2. Go back from it through every hour that measures above zero. That is the ramp, and it cancels nothing.
step_2 as (
    select
        starts.*,
        if(starts.produced_utc is null, null, greatest(starts.looked_from_utc, (
            select max(hours.start_utc) + interval 1 hour from hours
            where
                hours.series_id = starts.series_id and coalesce(hours.measure_mwh <= 0, true)
                and hours.start_utc < starts.produced_utc
        ))) as ramp_start_utc
    from step_1 as starts
),

-- 3. If the ramp goes back to 19:00 of the day before, or into an earlier run, the unit never stopped.
step_3 as (
    select
        *,
        ramp_start_utc <= greatest(looked_from_utc, earlier_run_utc) as never_stopped
    from step_2
),

-- 4. If one of the five hours before the ramp measures above zero, the unit was still hot.
step_4 as (
    select
        starts.*,
        (
            select bool_or(hours.measure_mwh > 0) from hours
            where
                hours.series_id = starts.series_id and hours.start_utc < starts.ramp_start_utc
                and hours.start_utc >= starts.ramp_start_utc - starts.hot_span
        ) as was_hot
    from step_3 as starts
),

-- With a measure missing among the hours looked at, the start stands. Step 4 cannot change a hot start.
judged as (
    select
        starts.*,
        least(starts.start_utc, case
            when starts.produced_utc is null or starts.never_stopped then null
            when starts.scheduled_as = 'hot' then starts.ramp_start_utc - interval 1 hour
            else starts.ramp_start_utc - starts.hot_span
        end) as judged_from_utc,
        exists(
            select hours.start_utc from hours
            where
                hours.series_id = starts.series_id and hours.measure_mwh is null and hours.start_utc >= judged_from_utc
                and hours.start_utc < coalesce(starts.produced_utc, starts.run_end_utc)
        ) as lacks_measure
    from step_4 as starts
)

select
    *,
    case
        when lacks_measure then scheduled_as
        when produced_utc is null or never_stopped then 'not made'
        when was_hot then 'hot'
        else scheduled_as
    end as paid_as
from judged
