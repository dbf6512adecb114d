"""Ties changed input rows to the changed lines whose evidence, in either run, selects them.

A selector's fields are optional, which as a join would compare every selector with every row. So each
selector is reduced to one handle (a row of a file, a unit, a group or anyone) and to the hours that it
spans, and each row lists the handles that reach it. The join is then on equal values.

A group is a regulation zone, or `brp:CODE`. Its rows are under the code of a member, of a member's zone, or
of the group itself.
"""

import duckdb

from cuadre.core.sqltext import read_parquet
from cuadre.warehouse import Run

_MEMBERS = """
create view members as
with grouped as (select *, unnest([zone, 'brp:' || brp]) as group_code from ({units}))
select distinct unnest([unit, zone]) as unit, group_code from grouped where group_code is not null
"""

_SELECTORS = """
create view selectors as
with cited as (
    select line_id, component, 'old' as side, unnest(evidence, recursive := true)
    from old_ledger semi join changed_lines using (line_id)
    union all
    select line_id, component, 'new' as side, unnest(evidence, recursive := true)
    from new_ledger semi join changed_lines using (line_id)
    union all by name
    -- Every line depends on what its unit is and on who holds it; a group's, on which units belong to it.
    select line_id, 'units' as input_table, unit from changed_lines
    union all by name
    -- The cost of constraints is net of real-time energy at PMD.
    select line_id, 'PMD' as role, 'prices' as input_table, start_utc as from_utc,
        start_utc + interval 1 hour as to_utc
    from changed_lines where component = 'constraint_cost'
)
select distinct
    line_id,
    input_table,
    case
        when source_row is not null then concat_ws(' ', side, source_row, source_file)
        when unit is not null then 'unit ' || unit
        when zone is not null then 'group ' || zone
        else 'anyone'
    end as handle,
    case
        when input_table = 'schedules' then role
        when role = 'PMD' then 'day_ahead'
        when input_table = 'balancing_prices' and component = 'imbalance' then 'imbalance'
    end as series,
    from_utc,
    to_utc,
    tables.has_hours
from cited
inner join (select input_table, count(hour_utc) > 0 as has_hours from changed_rows group by all) as tables
    using (input_table)
"""

_TIES = """
create table ties as
with handles as (
    select *, unnest([
        'old ' || old_row || ' ' || old_file, 'new ' || new_row || ' ' || new_file, 'unit ' || unit, 'anyone'
    ]) as handle
    from changed_rows
    union all
    select changed_rows.*, 'group ' || members.group_code
    from changed_rows inner join members using (unit)
    union all
    select changed_rows.*, 'unit ' || regexp_replace(members.group_code, '^brp:', '')
    from changed_rows inner join members using (unit)
    where
        input_table = 'units'
        and (change != 'changed' or list_has_any(
            [part.name for part in differences], ['kind', 'participant', 'brp', 'zone', 'valid_to']
        ))
),
by_hour as (
    select *, unnest(range(date_trunc('hour', from_utc), to_utc, interval 1 hour)) as hour_utc
    from selectors where has_hours and from_utc is not null
),
candidates as (
    select selector, handles
    from by_hour as selector inner join handles using (input_table, handle, hour_utc)
    union all by name
    select struct_insert(selector, hour_utc := null::timestamp) as selector, handles
    from selectors as selector inner join handles using (input_table, handle)
    where not selector.has_hours or selector.from_utc is null
)
select distinct selector.line_id, handles.row_id
from candidates
where
    coalesce(handles.from_utc < selector.to_utc and selector.from_utc < handles.to_utc, true)
    and coalesce(handles.series = selector.series, true)
"""

_INPUT_CHANGES = """
create view input_changes as
with effects as (
    select
        row_id,
        count(*) as lines,
        if(count(change_eur) = count(*), sum(change_eur), null) as lines_change_eur
    from ties inner join changed_lines using (line_id)
    group by row_id
)
select
    changed_rows.*,
    nullif(array_to_string([part.name || ' ' || part.new for part in keys], ', '), '') as item,
    nullif(array_to_string([
        part.name || ' ' || if(
            change = 'changed',
            coalesce(part.old, 'none') || ' -> ' || coalesce(part.new, 'none'),
            coalesce(part.new, part.old)
        )
        for part in differences
    ], ', '), '') as difference,
    coalesce(effects.lines, 0) as lines,
    effects.lines_change_eur
from changed_rows left join effects using (row_id)
"""

# Some lines rest on others, whose inputs they do not cite again. A shared cost, a derived imbalance price and
# a group's penalty draw on several services of the hour; any other share on its own service; and a unit's
# charge for non-delivery on the prices of what it was to deliver.
_LINE_CHANGES = """
create view line_changes as
with cited as (
    select
        line_id,
        count(*) as input_rows,
        struct_insert(
            min({
                input_table: input_table,
                source_file: coalesce(new_file, old_file),
                source_row: coalesce(new_row, old_row),
                is_removed: new_file is null
            }),
            others := count(*) - 1
        ) as first_row
    from ties inner join changed_rows using (row_id)
    group by line_id
)
select
    changed_lines.*,
    coalesce(cited.input_rows, 0) as input_rows,
    case
        when service in ('shared_costs', 'imbalance') or component = 'tertiary_non_delivery'
            then count(cited.line_id) over same_hour > 0
        when is_share then count(cited.line_id) over service_hour > 0
        when component like '%non_delivery' then count(cited.line_id) over unit_hour > 0
    end as follows_others,
    cited.first_row,
    coalesce(
        first_row.source_file || ' row ' || first_row.source_row || if(first_row.is_removed, ' (removed)', '')
        || if(first_row.others > 0, ' and ' || first_row.others || ' more', ''),
        if(follows_others, 'other lines of the hour', null)
    ) as cause
from changed_lines left join cited using (line_id)
window
    same_hour as (partition by date_trunc('hour', start_utc)),
    service_hour as (partition by service, date_trunc('hour', start_utc)),
    unit_hour as (partition by service, date_trunc('hour', start_utc), unit)
"""


def tie_rows_to_lines(connection: duckdb.DuckDBPyConnection, old: Run, new: Run) -> None:
    """From `changed_rows` and `changed_lines`, makes the views `input_changes` and `line_changes`."""
    units = " union ".join(
        f"select unit, zone, coalesce(brp, participant) as brp from {read_parquet(run.input_paths('units'))}"
        for run in (old, new)
    )
    for statement in (_MEMBERS.format(units=units), _SELECTORS, _TIES, _INPUT_CHANGES, _LINE_CHANGES):
        connection.execute(statement)
