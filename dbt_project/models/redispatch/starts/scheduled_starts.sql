-- A run is an unbroken series of programmed hours, and its first hour is a start (P.O. 14.4 of 2015 §4.1.1.2).
-- The start is hot if one of the five hours before it had programme, and otherwise cold.

with hours as (
    select
        *,
        max(if(is_programmed, start_utc, null)) over earlier as last_programmed_utc,
        max(if(is_coupled, null, start_utc)) over earlier as last_uncoupled_utc,
        -- The hours of one run have the same number of idle hours before them.
        count(*) filter (where not is_programmed) over earlier as run_number
    from {{ ref('start_hours') }}
    window earlier as (partition by series_id order by start_utc rows between unbounded preceding and 1 preceding)
),

runs as (
    select
        columns('^(series_id|unit|delivery_date|process|series|run_number)$'),
        min(start_utc) as start_utc,
        max(start_utc) + interval 1 hour as run_end_utc,
        first(last_programmed_utc order by start_utc) as earlier_run_utc,
        first(last_uncoupled_utc order by start_utc) as last_uncoupled_utc
    from hours
    where is_programmed
    group by all
    having first(may_hold_a_start order by start_utc) and bool_or(complex_mwh > 0)
)

select
    *,
    if(earlier_run_utc >= start_utc - hot_span, 'hot', 'cold') as scheduled_as,
    -- The PHFC and real-time energy may have had the unit on before its run.
    coalesce(last_uncoupled_utc + interval 1 hour, looked_from_utc) as coupled_from_utc,
    -- The day before could make a cold start hot, or show that one at midnight is no start.
    not has_phfc_before and if(
        scheduled_as = 'cold', start_utc - hot_span < day_start_utc, start_utc = day_start_utc
    ) as lacks_day_before
from runs
inner join {{ ref('complex_days') }} using (unit, delivery_date, process)
