"""The ledger lines that differ between two runs, and what each unit is to be invoiced for them."""

import duckdb

_CHANGED_LINES = """
create table changed_lines as
select
    coalesce(new.line_id, old.line_id) as line_id,
    case when old.line_id is null then 'added' when new.line_id is null then 'removed' else 'changed' end
        as change,
    coalesce(new.service, old.service) as service,
    coalesce(new.component, old.component) as component,
    coalesce(new.unit, old.unit) as unit,
    coalesce(new.delivery_date, old.delivery_date) as delivery_date,
    coalesce(new.period, old.period) as period,
    coalesce(new.minutes, old.minutes) as minutes,
    coalesce(new.start_utc, old.start_utc) as start_utc,
    old.participant as old_participant,
    new.participant as new_participant,
    old.brp as old_brp,
    new.brp as new_brp,
    old.quantity as old_quantity,
    new.quantity as new_quantity,
    old.price as old_price,
    new.price as new_price,
    old.amount_eur as old_eur,
    new.amount_eur as new_eur,
    old.line_id is not null and old.amount_eur is null as was_gap,
    new.line_id is not null and new.amount_eur is null as is_gap,
    -- A line that a run lacks is worth nothing in it. A line without a price is worth something unknown.
    if(was_gap or is_gap, null, coalesce(new.amount_eur, 0) - coalesce(old.amount_eur, 0)) as change_eur,
    coalesce(new.price, old.price) is null and coalesce(new.amount_eur, old.amount_eur) is not null
        as is_share
from old_ledger as old
full join new_ledger as new on old.line_id = new.line_id
where
    old.line_id is distinct from new.line_id
    or old.quantity is distinct from new.quantity
    or old.price is distinct from new.price
    or old.amount_eur is distinct from new.amount_eur
    or old.participant is distinct from new.participant
    or old.brp is distinct from new.brp
"""

# One row per side of a line, so that a unit that changed hands moves money between two parties.
_UNIT_CHANGES = """
create table unit_changes as
with sides as (
    select line_id, unit, component, old_participant as participant, change_eur is null as is_unknown,
        -old_quantity as quantity, -old_eur as amount_eur
    from changed_lines where change != 'added'
    union all
    select line_id, unit, component, new_participant, change_eur is null, new_quantity, new_eur
    from changed_lines where change != 'removed'
)
select
    unit,
    component,
    participant,
    count(distinct line_id) as lines,
    count(distinct line_id) filter (where is_unknown) as gaps,
    sum(quantity) as quantity_change,
    sum(amount_eur) filter (where not is_unknown) as to_invoice_eur
from sides
group by all
"""


def find_changed_lines(connection: duckdb.DuckDBPyConnection) -> None:
    """From the views `old_ledger` and `new_ledger`, makes `changed_lines` and `unit_changes`."""
    connection.execute(_CHANGED_LINES)
    connection.execute(_UNIT_CHANGES)
