-- One row per unit whose meter is missing in some period of the month because a point has no valid reading.
-- It names the points that the first such period lacks.

with lacking as (
    select periods.*
    from unit_periods as periods
    -- The hour's meter stands for its quarter-hours.
    anti join unit_periods as hours
        on
            periods.minutes = 15 and hours.minutes = 60 and periods.unit = hours.unit
            and date_trunc('hour', periods.start_utc) = hours.start_utc
    where not periods.is_whole and periods.date >= getvariable('first_day')
),

firsts as (
    select
        *,
        count(*) over (partition by unit) as period_count
    from lacking
    qualify row_number() over (partition by unit order by start_utc) = 1
),

present as (
    select placed.number
    from placed
    inner join firsts on placed.unit = firsts.unit and placed.date = firsts.date
    where
        placed.is_valid and placed.start_utc >= firsts.start_utc
        and placed.start_utc < firsts.start_utc + to_minutes(firsts.minutes)
    group by placed.number, firsts.minutes
    having sum(placed.minutes) >= firsts.minutes
)

select
    firsts.unit,
    firsts.date as delivery_date,
    firsts.period,
    firsts.period_count,
    arg_min(points.source_file, points.number) as source_file,
    arg_min(points.source_row, points.number) as source_row,
    list(points.point order by points.number) as points
from firsts
inner join points on firsts.unit = points.unit and firsts.date between points.first_day and points.last_day
anti join present on points.number = present.number
group by firsts.unit, firsts.date, firsts.period, firsts.period_count
order by firsts.unit;
