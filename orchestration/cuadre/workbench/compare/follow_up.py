"""Sets the differences of an earlier statement against those of a later one."""

import duckdb

STATUSES = ("repaid", "standing", "new", "withdrawn", "not_compared")

_KEEP = """
create table earlier_items as
select compared.*, differences.cause from compared left join differences using (component, unit, start_utc);
create table earlier_causes as from causes
"""

# As within one comparison, an hour is taken whole if either statement has it whole.
_FOLLOW_UP = f"""
create table follow_up as
with items as (
    select false as is_later, * from earlier_items
    union all by name
    select true as is_later, compared.*, differences.cause
    from compared left join differences using (component, unit, start_utc)
),
disputed as (
    select *, max(minutes) over (partition by component, unit, date_trunc('hour', start_utc)) as slot_minutes
    from items
    where (component, unit, date_trunc('hour', start_utc)) in (
        select (component, unit, date_trunc('hour', start_utc)) from items where class != 'gap'
    )
),
slots as (
    select
        component, unit, delivery_date,
        if(minutes = slot_minutes, period, (period + 3) // 4) as slot_period,
        slot_minutes,
        min(start_utc) as slot_utc,
        sum(difference_eur) filter (where class is not null and not is_later) as earlier_difference_eur,
        sum(difference_eur) filter (where class is not null and is_later) as later_difference_eur,
        coalesce(sum(statement_eur) filter (where is_later), 0)
            - coalesce(sum(statement_eur) filter (where not is_later), 0) as moved_eur,
        min(cause) filter (where not is_later) as earlier_cause,
        min(cause) filter (where is_later) as later_cause,
        count(reason) filter (where is_later) > 0 as is_left_out,
        count(*) filter (where is_later) > 0 as is_listed
    from disputed group by all
    having coalesce(earlier_difference_eur, later_difference_eur) is not null
),
judged as (
    select
        *,
        case
            when earlier_difference_eur is null then 'new'
            when later_difference_eur is not null then 'standing'
            when is_left_out then 'not_compared'
            -- Gone from both sides. That proves something only if the later statement covers the item.
            when not is_listed and (
                delivery_date not in (select date from statement)
                or unit not in (select unit from statement)
                or component not in (select component from settled_components)
                or (unit, date_trunc('hour', slot_utc)) in (
                    select (unit, date_trunc('hour', start_utc))
                    from compared anti join earlier_items using (component, unit, start_utc)
                    where reason = 'unknown_segment'
                )
            ) then 'not_compared'
            when moved_eur = 0 then 'withdrawn'
            else 'repaid'
        end as status
    from slots
)
select
    status, component, unit, delivery_date, slot_period as period, slot_minutes as minutes,
    earlier_difference_eur,
    if(status in ('repaid', 'standing'), moved_eur, null) as repaid_eur,
    later_difference_eur as difference_eur,
    earlier_cause, later_cause as cause,
    list_position({list(STATUSES)}, status) as status_order
from judged
"""


def keep_as_earlier(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(_KEEP)


def follow_up(connection: duckdb.DuckDBPyConnection) -> None:
    """Makes the table `follow_up`, from the comparison that was kept and the present one."""
    connection.execute(_FOLLOW_UP)


def has_follow_up(connection: duckdb.DuckDBPyConnection) -> bool:
    return bool(connection.execute("from duckdb_tables() where table_name = 'follow_up'").fetchall())
