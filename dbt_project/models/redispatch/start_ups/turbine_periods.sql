-- The redispatch periods in which a multi-shaft unit starts or runs extra gas turbines. A start is needed by the
-- periods up to the next break or the next start. A published price is read as holding these costs already.

with periods as (
    select
        *,
        if(part = min(part) over (partition by row_id), coalesce(extra_turbine_starts, 0), 0) as started_here
    from {{ ref('priced_periods') }}
    where coalesce(extra_turbine_starts, extra_turbines) is not null and not is_at_published_price
),

breaks as (
    select
        *,
        {{ follows_a_break('partition by unit, delivery_date, process order by start_utc, row_key') }} as is_after_break
    from periods
    where started_here > 0 or (extra_turbines > 0 and has_turbine_prices)
),

runs as (
    select
        *,
        count(*) filter (where started_here > 0 or is_after_break) over (
            partition by unit, delivery_date, process order by start_utc, row_key
        ) as run_number
    from breaks
)

select
    runs.* exclude (process, extra_turbine_starts),
    days.* exclude (unit, delivery_date, process, has_complex_price, base_programme),
    max(runs.started_here) over same_start as extra_turbine_starts,
    count(*) over same_start as periods_needing_start,
    row_number() over (same_start order by runs.start_utc, runs.row_key) as period_number
from runs
left join {{ ref('complex_days') }} as days using (unit, delivery_date, process)
window same_start as (partition by runs.unit, runs.delivery_date, runs.process, runs.run_number)
