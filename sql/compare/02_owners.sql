-- One row per day and code that the run knows, be it a unit's, a zone's or a BRP's.

create or replace table owners as
with unit_days as (
    select
        units.unit,
        days.delivery_date,
        units.zone,
        coalesce(units.brp, units.participant) as brp,
        units.share < 100 as is_shared
    from run_units as units
    inner join days
        on
            (units.valid_from > days.delivery_date) is not true
            and (units.valid_to < days.delivery_date) is not true
),

codes as (
    select * from unit_days
    union all by name
    select unnest([zone, brp]) as unit, delivery_date, brp from unit_days
    union all by name
    select lines.unit, days.delivery_date, lines.brp
    from (select distinct unit, coalesce(brp, participant) as brp from run_ledger) as lines
    cross join days
    anti join run_units on lines.unit = run_units.unit
)

select
    unit,
    delivery_date,
    any_value(zone) as zone,
    first(brp order by brp nulls last) as brp,
    bool_or(is_shared) is true as is_shared
from codes
where unit is not null
group by unit, delivery_date;
