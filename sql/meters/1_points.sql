-- One row per metering point and span in which it belongs to a unit. `listed_points` has the rows of the input
-- `metering_points`, and `readings` the meters that name a point, each point and period once.

create table stated_units as
select
    point,
    unit,
    cast(date_trunc('month', date) as date) as valid_from,
    min(struct_pack(source_file, source_row)) as place
from readings
where unit is not null
group by all;

create table points as
with own as (
    select * from listed_points
    where not is_published
),

-- REE's row gives way to the user's for the same unit, also where the user lists the CUPS that its CIL starts with.
published as (
    select theirs.*
    from listed_points as theirs
    anti join own on theirs.unit = own.unit and theirs.point = own.point
    anti join own as cups on theirs.unit = cups.unit and theirs.point[:22] = cups.point
    where theirs.is_published
),

-- A point that is listed nowhere belongs, for the whole month, to the unit that its readings name.
unlisted as (
    select
        point,
        unit,
        valid_from,
        last_day(valid_from) as valid_to,
        place.source_file,
        place.source_row
    from stated_units
    anti join listed_points using (point)
),

given as (
    select * from own
    union all by name
    select * from published
    union all by name
    select * from unlisted
),

distinct_rows as (
    select distinct on (point, unit, tariff, valid_from, valid_to) * exclude (is_published)
    from given
    order by source_file, source_row
)

select
    *,
    coalesce(valid_from, date '0001-01-01') as first_day,
    coalesce(valid_to, date '9999-12-31') as last_day,
    cast(row_number() over (order by source_file, source_row, point, valid_from) as integer) as number
from distinct_rows;

select * exclude (first_day, last_day, number) from points
order by number;
