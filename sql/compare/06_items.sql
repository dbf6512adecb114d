-- One row per item, with the `reason` why it cannot be compared, if it has one.
-- A row that only the statement has is a difference only if the run would have booked it, had it been due.
-- A line that only the ledger has is one only if the statement would have shown it.

-- A run that has lines of a `sign` has the inputs of its `component`, even where it has no line of that.
create or replace table settled_components as
with booked as (
    select distinct unnest([component, own_component]) as component from ledger
),

signs (components, signs) as (
    values
    (['kbo', 'limited_energy', 'start_up', 'redispatch_non_delivery'], ['redispatch']),
    (
        ['tertiary_scheduled', 'tertiary_direct', 'tertiary_mer', 'tertiary_non_delivery'],
        ['tertiary_scheduled', 'tertiary_direct', 'tertiary_mer']
    ),
    (['tertiary_non_delivery'], ['rr']),
    (['reserve_non_delivery'], ['reserve']),
    (['srad_non_delivery'], ['srad_energy']),
    (['srad_unavailable'], ['srad_capacity'])
)

select component from booked
union
select unnest(signs.components) as component from signs
inner join booked on list_contains(signs.signs, booked.component);

create or replace table items as
with stated_units as (
    select distinct component, unit from statement
),

reasoned as (
    select
        pairs.*,
        coalesce(components.service, pairs.component) as service,
        owners.brp,
        owners.is_shared,
        is_chosen(pairs.delivery_date, pairs.component) as is_selected,
        hour_of(pairs.start_utc) as hour_utc,
        case
            when pairs.class = 'gap' then 'gap'
            when not pairs.has_lines and owners.unit is null then 'unknown_unit'
            when
                pairs.class is not null and pairs.statement_eur is not null and pairs.minutes <= 60 and exists (
                    select checks.unit from run_checks_not_made as checks
                    where
                        checks.unit = pairs.unit and pairs.component in (checks.component, checks.service)
                        and hour_of(checks.start_utc) = hour_of(pairs.start_utc)
                        and (checks.start_utc = pairs.start_utc or 60 in (checks.minutes, pairs.minutes))
                )
                then 'not_checked'
            when not pairs.has_lines and pairs.component not in (select component from settled_components)
                then 'no_inputs'
            -- These are settled only on the days for which the inputs hold something of the BRP.
            when
                service in ('imbalance', 'shared_costs')
                and not bool_or(pairs.has_lines) over (partition by pairs.component, pairs.unit, pairs.delivery_date)
                then 'no_inputs'
            -- Red Eléctrica sends a file for each day, and its first run of a month covers only days 1 to 15.
            when
                pairs.delivery_date not in (select delivery_date from stated_days)
                and exists (select segment from statement where segment is not null)
                then 'day_not_stated'
            when (pairs.component, pairs.unit) in (select (component, unit) from proposed_lines) then 'awaits_segment'
            when
                (pairs.component, pairs.unit) not in (select (component, unit) from stated_units)
                and (pairs.unit, hour_of(pairs.start_utc)) in (
                    select (unit, hour_of(start_utc)) from statement where component = 'unknown'
                )
                then 'awaits_segment'
        end as reason
    from pairs
    left join components on pairs.component = components.component
    left join owners on pairs.unit = owners.unit and pairs.delivery_date = owners.delivery_date
)

select
    * exclude (class, difference_eur),
    if(reason != 'gap', null, class) as class,
    if(reason is null, difference_eur, null) as difference_eur
from reasoned;
