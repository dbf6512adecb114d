-- One row per point whose readings cannot be given to one unit, with the place, the kind of `fault`, and
-- the values that its refusal names.

with unmapped as (
    select
        point,
        point in (select points.point from points) as is_listed,
        min(struct_pack(date, source_file, source_row)) as place
    from placed
    where
        unit is null and date >= getvariable('first_day')
        -- A distributor may go on with zeros after a point has left.
        and (energy_mwh != 0 or not is_listed)
        and date in (select parts.date from parts where parts.unit is null)
    group by all
),

restated as (
    select
        readings.point,
        min(struct_pack(readings.source_file, readings.source_row, readings.unit, listed := points.unit)) as place
    from readings
    inner join points on readings.point = points.point and readings.date between points.first_day and points.last_day
    where
        readings.unit is not null and readings.unit != points.unit
        and readings.point in (select listed_points.point from listed_points)
    group by all
),

-- A CIL is its CUPS and three digits more, and what it delivers also goes through that CUPS.
doubled as (
    select
        plants.point,
        min(struct_pack(plants.source_file, plants.source_row, cups := borders.point)) as place
    from placed as plants
    inner join placed as borders
        on plants.point[:22] = borders.point and plants.unit = borders.unit and plants.date = borders.date
    where
        len(plants.point) = 25 and plants.energy_mwh > 0 and borders.energy_mwh > 0
        and date_trunc('hour', plants.start_utc) = date_trunc('hour', borders.start_utc)
        and borders.point in (select points.point[:22] from points where len(points.point) = 25)
    group by all
),

faults as (
    select
        place.source_file,
        place.source_row,
        point,
        if(is_listed, 'day_unlisted', 'unlisted') as fault,
        place.date
    from unmapped
    union all by name
    select
        place.source_file,
        place.source_row,
        point,
        'restated' as fault,
        place.unit,
        place.listed as other_unit
    from restated
    union all by name
    select
        place.source_file,
        place.source_row,
        point,
        'doubled' as fault,
        place.cups
    from doubled
    union all by name
    select
        later.source_file,
        later.source_row,
        later.point,
        'overlapping' as fault,
        later.unit,
        earlier.source_file as other_file,
        earlier.source_row as other_row,
        earlier.unit as other_unit
    from points as later
    inner join points as earlier on later.point = earlier.point and later.number > earlier.number
    where
        greatest(later.first_day, earlier.first_day, (select min(parts.date) from parts))
        <= least(later.last_day, earlier.last_day, (select max(parts.date) from parts))
)

select * from faults
order by source_file, source_row, fault, point, other_file, other_row;
