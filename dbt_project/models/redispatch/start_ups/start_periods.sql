-- The periods that needed a start which is paid apart: the unbroken run of redispatched periods that it opens.

with periods as (
    select
        starts.* exclude (start_utc),
        starts.start_utc as run_start_utc,
        periods.start_utc,
        min(periods.minutes) as minutes,
        first(periods.code order by periods.block_order nulls last, periods.code) as code,
        bool_or(periods.is_at_published_price) as is_at_published_price
    from {{ ref('starts') }} as starts
    inner join {{ ref('priced_periods') }} as periods
        on
            starts.unit = periods.unit and starts.process = periods.process
            and starts.start_utc <= periods.start_utc and starts.run_end_utc > periods.start_utc
    where not periods.has_complex_price and periods.direction = 'up' and starts.is_paid
    group by all
),

breaks as (
    select
        *,
        {{ follows_a_break('partition by unit, process, run_start_utc order by start_utc') }} as follows_a_break
    from periods
),

unbroken as (
    select * from breaks
    qualify not bool_or(follows_a_break) over (partition by unit, process, run_start_utc order by start_utc)
)

select
    *,
    count(*) over same_start as periods_needing_start,
    row_number() over (same_start order by start_utc) as period_number
from unbroken
inner join {{ ref('complex_days') }} using (unit, delivery_date, process)
window same_start as (partition by unit, process, run_start_utc)
