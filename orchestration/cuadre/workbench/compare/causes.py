"""Ranks the differences, and groups them by their likely cause.

One wrong meter moves the unit's own charges, its BRP's imbalance and the costs shared by that imbalance.
One wrong price moves every line of its hours. The grouping is inferred; it changes no amount.
"""

import duckdb

from cuadre.warehouse import Run
from cuadre.workbench.stored import stored

_OF_A_GROUP = "component in ('imbalance', 'secondary_cost', 'srad_cost', 'tertiary_non_delivery')"
_SHARED_BY_METER = "component in ('adjustment_cost', 'constraint_cost', 'tertiary_income', 'reserve_cost')"
_CHECKED_BY_METER = "component in ('redispatch_non_delivery', 'srad_non_delivery')"
_ASSIGNED_ENERGY = """component in (
    'constraints', 'redispatch', 'tertiary', 'tertiary_scheduled', 'tertiary_direct', 'tertiary_mer', 'rr',
    'secondary_energy', 'srad_energy'
)"""

# Four quarter-hours, each rounded to the kWh on its own, may be this far from their hour.
_METERS_APART = """
create or replace view meters_apart as
with theirs as (
    select unit, date_trunc('hour', start_utc) as hour_utc, sum(settled_mwh) as energy_mwh
    from operator_meters group by all
),
by_resolution as (
    select unit, date_trunc('hour', start_utc) as hour_utc, minutes, sum(energy_mwh) as energy_mwh
    from {meters} semi join theirs using (unit) group by all having sum(minutes) = 60
)
select unit, hour_utc
from theirs inner join by_resolution as ours using (unit, hour_utc)
group by all having min(abs(theirs.energy_mwh - ours.energy_mwh)) > 0.004
"""

_DIFFERENCES = f"""
create or replace table differences as
with listed as (
    select
        compared.*,
        owners.brp,
        date_trunc('hour', start_utc) as hour_utc,
        class in ('quantity', 'missing', 'extra') as is_of_volume,
        case
            when class = 'price' and is_offered then 'offer'
            when not is_of_volume then class
            when {_CHECKED_BY_METER} or ({_SHARED_BY_METER} and class = 'quantity') then 'meter'
            when {_SHARED_BY_METER} and (unit, hour_utc) in (select (unit, hour_utc) from meters_apart)
                then 'meter'
            when {_OF_A_GROUP} and (
                class = 'quantity'
                or count(*) filter (where {_OF_A_GROUP}) over (partition by owners.brp, start_utc) > 1
            ) then 'balance'
            else class
        end as own_kind
    from compared left join owners using (unit)
    where class is not null
),
-- What may have moved a BRP's imbalance in an hour. It is taken for the cause if it is the only thing.
suspects as (
    select brp, hour_utc, any_value(suspect) as suspect
    from (
        select brp, hour_utc, {{kind: 'meter', component: null::varchar, unit: unit}} as suspect
        from meters_apart inner join owners using (unit)
        union
        select
            brp, hour_utc, {{kind: own_kind, component: if(own_kind = 'meter', null, component), unit: unit}}
        from listed where own_kind = 'meter' or (is_of_volume and {_ASSIGNED_ENERGY})
    )
    group by all having count(*) = 1
),
blamed as (
    select
        listed.*,
        case
            when {_OF_A_GROUP} and is_of_volume and suspect is not null then suspect
            else {{
                kind: own_kind,
                component: if(own_kind in ('meter', 'balance', 'rounding'), null, component),
                unit: if(own_kind in ('price', 'rounding'), null, if(own_kind = 'balance', brp, unit))
            }}
        end as subject
    from listed left join suspects using (brp, hour_utc)
),
-- A price, or an imbalance that nothing explains, is a cause of its own in each unbroken run of hours.
grouped as (
    select
        *,
        case
            when subject.kind in ('price', 'balance')
                then hour_utc - to_hours(dense_rank() over (partition by subject order by hour_utc))
            when subject.kind = 'offer' then delivery_date
        end as spell
    from blamed
),
sized as (
    select
        *,
        sum(abs(difference_eur)) over (partition by subject, spell) as cause_size_eur,
        min(start_utc) over (partition by subject, spell) as cause_start_utc
    from grouped
),
lines as (
    select
        component, unit, slot_utc as start_utc,
        string_agg(line_id, ' ' order by entries.start_utc, line_id) as line_ids,
        nullif(array_to_string(list_sort(list_distinct(flatten(list(assumptions)))), ' | '), '')
            as assumptions
    from entries
    where side = 'ledger' and (component, unit, slot_utc) in (select (component, unit, start_utc) from listed)
    group by component, unit, slot_utc
)
select
    row_number() over (order by abs(difference_eur) desc nulls first, delivery_date, period, unit, component)
        as rank,
    dense_rank() over (order by cause_size_eur desc nulls last, cause_start_utc, subject) as cause,
    * exclude (brp, hour_utc, is_of_volume, own_kind, spell, cause_size_eur, cause_start_utc)
from sized left join lines using (component, unit, start_utc);

create or replace table causes as
select
    cause,
    subject.kind as kind,
    subject.component as component,
    subject.unit as unit,
    min(start_utc) as from_utc,
    max(start_utc + to_minutes(minutes)) as to_utc,
    count(*) as differences,
    sum(difference_eur) as difference_eur,
    sum(difference_eur) filter (where part = 'assumed') as assumed_eur
from differences group by cause, subject
"""


def group_by_cause(connection: duckdb.DuckDBPyConnection, run: Run) -> None:
    """From `compared`, makes the tables `differences` and `causes`."""
    columns = "unit varchar, start_utc timestamp, minutes integer, energy_mwh decimal(18,3)"
    connection.execute(_METERS_APART.format(meters=stored(run, "inputs/meters", columns)))
    connection.execute(_DIFFERENCES)
