-- One finding per unit whose meter is missing in some period of the month because a point has no valid reading.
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
    arg_min(points.source_file, points.number) as "name",
    arg_min(points.source_row, points.number) as "row",
    concat(
        'the meter of ', firsts.unit, ' is missing in ', firsts.period_count,
        if(firsts.period_count = 1, ' period', ' periods'), ', because not all its points have a valid reading. ',
        'The first is period ', firsts.period, ' of ', firsts.date, ', which lacks ',
        array_to_string(list(points.point order by points.number)[:10], ', '),
        if(count(*) > 10, concat(' and ', count(*) - 10, ' more'), ''),
        '. Add the readings, or give the days of each point in valid_from and valid_to of metering_points'
    ) as message
from firsts
inner join points on firsts.unit = points.unit and firsts.date between points.first_day and points.last_day
anti join present on points.number = present.number
group by firsts.unit, firsts.date, firsts.period, firsts.period_count
order by firsts.unit;
