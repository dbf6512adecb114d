"""The ledger lines that differ between two runs, and what each unit is to be invoiced for them."""

import duckdb

from cuadre.core.sqltext import literal
from cuadre.warehouse import Run
from cuadre.warehouse.views import create_views

_CHANGED_LINES = """
create table changed_lines as
select *, coalesce(new_price, old_price) is null and coalesce(new_eur, old_eur) is not null as is_share
from restated_lines
"""

# One row per side of a line, so that a unit that changed hands moves money between two parties.
_LINE_SIDES = """
create view line_sides as
select line_id, unit, component, old_participant as participant, change_eur is null as is_unknown,
    -old_quantity as quantity, -old_eur as amount_eur
from changed_lines where change != 'added'
union all
select line_id, unit, component, new_participant, change_eur is null, new_quantity, new_eur
from changed_lines where change != 'removed'
"""

_UNIT_CHANGES = """
create table unit_changes as
select
    unit,
    component,
    participant,
    count(distinct line_id) as lines,
    count(distinct line_id) filter (where is_unknown) as gaps,
    sum(quantity) filter (where not is_unknown) as quantity_change,
    sum(amount_eur) filter (where not is_unknown) as to_invoice_eur
from line_sides
group by all
"""


def create_pair_views(connection: duckdb.DuckDBPyConnection, old: Run, new: Run, *further_views: str) -> None:
    """In these, `restated_lines` sets just these two runs side by side."""
    create_views(connection, list(dict.fromkeys([old, new])), set(), only=["restated_lines", *further_views])
    pair = ", ".join(map(literal, [new.month, old.run_id, new.run_id]))
    connection.execute(f"create or replace view run_pairs (month, old_run_id, new_run_id) as values ({pair})")


def find_changed_lines(connection: duckdb.DuckDBPyConnection, old: Run, new: Run) -> None:
    """Makes `changed_lines`, `line_sides` and `unit_changes`, from `restated_lines` for this pair of runs."""
    create_pair_views(connection, old, new)
    for statement in (_CHANGED_LINES, _LINE_SIDES, _UNIT_CHANGES):
        connection.execute(statement)
