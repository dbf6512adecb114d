-- One row per unit, tariff and period in which every point of the unit has a valid reading. The sums are exact.

create view placed as
select
    readings.* replace (points.unit as unit, coalesce(points.tariff, readings.tariff) as tariff),
    points.number,
    coalesce(readings.quality, 'firm') != 'invalid' as is_valid
from readings
left join points on readings.point = points.point and readings.date between points.first_day and points.last_day;

-- A sum goes under the file and the row of its first point. 'estimated' sorts before 'provisional'.
create table parts as
select
    unit,
    tariff,
    date,
    period,
    minutes,
    start_utc,
    count(*) filter (where is_valid) as point_count,
    sum(energy_mwh) filter (where is_valid) as energy_mwh,
    sum(included_surplus_mwh) filter (where is_valid) as included_surplus_mwh,
    min(quality) filter (where quality in ('estimated', 'provisional')) as quality,
    min(number) as number,
    arg_min(source_file, placed.number) as source_file,
    arg_min(source_row, placed.number) as source_row
from placed
group by unit, tariff, date, period, minutes, start_utc;

-- Where some points are read by the hour, that hour also takes the four quarter-hours of the others.
create table mixed_hours as
select unit, date_trunc('hour', start_utc) as hour_utc from parts
group by all
having min(minutes) != max(minutes);

insert into parts by name
with mixed as not materialized (
    select placed.*
    from placed
    semi join mixed_hours
        on placed.unit = mixed_hours.unit and date_trunc('hour', placed.start_utc) = mixed_hours.hour_utc
    where placed.is_valid
),

whole_hours as (
    select
        unit,
        tariff,
        date,
        number,
        min(period) // 4 + 1 as period,
        min(start_utc) as start_utc,
        sum(energy_mwh) as energy_mwh,
        sum(included_surplus_mwh) as included_surplus_mwh,
        min(nullif(quality, 'firm')) as quality,
        arg_min(source_file, mixed.start_utc) as source_file,
        arg_min(source_row, mixed.start_utc) as source_row
    from mixed
    where minutes = 15
    group by unit, tariff, date, number, date_trunc('hour', mixed.start_utc)
    having count(*) = 4
)

select
    whole_hours.*,
    60 as minutes,
    1 as point_count
from whole_hours
anti join mixed on mixed.minutes = 60 and whole_hours.number = mixed.number and whole_hours.start_utc = mixed.start_utc;

create table unit_periods as
with expected as (
    select
        points.unit,
        days.date,
        count(*) as point_count
    from points
    inner join (select distinct parts.date from parts) as days on days.date between points.first_day and points.last_day
    group by all
)

select
    parts.unit,
    parts.date,
    parts.period,
    parts.minutes,
    parts.start_utc,
    sum(parts.point_count) = any_value(expected.point_count) as is_whole
from parts
inner join expected on parts.unit = expected.unit and parts.date = expected.date
group by all;

-- A tariff is zero, and not missing, on a day on which the unit has no point of it. That row cites `metering_points`.
with tariffs as (
    select
        parts.unit,
        parts.tariff,
        arg_min(points.source_file, points.number) as source_file,
        arg_min(points.source_row, points.number) as source_row
    from parts
    inner join points on parts.number = points.number
    group by all
)

select
    periods.* exclude (is_whole),
    tariffs.tariff,
    coalesce(sum(parts.energy_mwh), 0) as energy_mwh,
    nullif(sum(parts.included_surplus_mwh), 0) as included_surplus_mwh,
    min(parts.quality) as quality,
    coalesce(arg_min(parts.source_file, parts.number), any_value(tariffs.source_file)) as source_file,
    coalesce(arg_min(parts.source_row, parts.number), any_value(tariffs.source_row)) as source_row
from unit_periods as periods
inner join tariffs on periods.unit = tariffs.unit
left join parts
    on
        periods.unit = parts.unit and periods.start_utc = parts.start_utc and periods.minutes = parts.minutes
        and tariffs.tariff is not distinct from parts.tariff and parts.point_count > 0
where periods.is_whole
group by periods.unit, periods.date, periods.period, periods.minutes, periods.start_utc, tariffs.tariff
having tariffs.tariff is not null or count(parts.number) > 0
order by periods.unit, tariffs.tariff, periods.minutes, periods.start_utc;
