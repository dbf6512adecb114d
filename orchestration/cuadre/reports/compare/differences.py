"""Pairs ledger lines with statement rows by component, unit and period, and classes what differs."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

import duckdb

from cuadre.errors import UsageError
from cuadre.reports.compare.statement import load_statement
from cuadre.reports.reading import refuse_damaged, within_memory
from cuadre.sqltext import literal, read_parquet
from cuadre.warehouse import Run
from cuadre.warehouse.views import connect_in_memory

CLASSES = {
    "quantity": "The quantities differ.",
    "price": "The quantities agree, and the prices do not.",
    "rounding": "Quantity and price agree within their tolerances, and rounding can explain the rest.",
    "missing": "The ledger has it, and the statement does not.",
    "extra": "The statement has it, and the ledger does not.",
    "amount": "The amounts differ, and the statement's quantity and price are absent or do not say why.",
    "gap": "The ledger has no price for it, so the difference is unknown.",
}

DIFFERENCES = """
select rank, class, component, unit, delivery_date, period, minutes, difference_eur, ledger_eur,
    statement_eur, ledger_quantity, statement_quantity, ledger_price, statement_price, line_ids,
    source_file, source_row
from differences order by rank
"""

BY_CLASS = """
select
    class,
    count(*) as differences,
    sum(difference_eur) filter (where difference_eur > 0) as underpaid_eur,
    sum(difference_eur) filter (where difference_eur < 0) as overpaid_eur,
    sum(difference_eur) as net_eur
from differences group by class order by sum(abs(difference_eur)) desc nulls first, class
"""

# An hour is compared whole as soon as either side has an hourly row in it.
_ENTRIES = """
create table entries as
with sides as (
    select 'ledger' as side, component, unit, delivery_date, period, minutes, start_utc, quantity, price,
        amount_eur, line_id
    from ledger where is_selected and is_covered
    union all by name
    select 'statement' as side, component, unit, date as delivery_date, period, minutes, start_utc, quantity,
        price, amount_eur, source_file, source_row
    from statement where {selected}
)
select
    *,
    max(minutes) over (partition by component, unit, date_trunc('hour', start_utc)) as slot_minutes,
    if(minutes = slot_minutes, period, (period + 3) // 4) as slot_period
from sides
"""

# A mean price is shown and compared, never multiplied out. In integers it is exact, ties away from zero.
_TOTALS = """
create macro whole_sum(value) as if(count(value) = count(*), sum(value), null);
create macro mean_price(amount_eur, quantity) as (
    sign(amount_eur) * sign(quantity) * (
        (abs(amount_eur * 200000)::hugeint + abs(quantity * 1000)::hugeint)
        // nullif(abs(quantity * 2000)::hugeint, 0)
    )
)::decimal(18, 0) * 0.01;
create view totals as
select
    side, component, unit, delivery_date, slot_period, slot_minutes,
    count(*) as entries,
    whole_sum(amount_eur) as total_eur,
    whole_sum(quantity) as total_quantity,
    min(price) != max(price) as is_mean,
    if(count(price) < count(*), null, if(is_mean, mean_price(total_eur, total_quantity), min(price)))
        as slot_price,
    coalesce(sum(abs(quantity)) filter (where price is not null), 0) as priced_quantity,
    coalesce(max(abs(price)), 0) as highest_price,
    string_agg(line_id, ' ' order by start_utc, line_id) as line_ids,
    arg_min(source_file, start_utc) as source_file,
    arg_min(source_row, start_utc) as source_row
from entries
group by side, component, unit, delivery_date, slot_period, slot_minutes
"""

_COMPARED = """
create table compared as
select
    component, unit, delivery_date, slot_period as period, slot_minutes as minutes,
    ours.total_eur as ledger_eur, theirs.total_eur as statement_eur,
    ours.total_quantity as ledger_quantity, theirs.total_quantity as statement_quantity,
    ours.slot_price as ledger_price, theirs.slot_price as statement_price,
    ours.line_ids, theirs.source_file, theirs.source_row,
    if(ours.side is null, 0, ledger_eur) - coalesce(statement_eur, 0) as difference_eur,
    abs(ledger_quantity - statement_quantity) as quantity_apart,
    abs(ledger_price - statement_price) as price_apart,
    {quantity} * ours.entries as quantity_allowed,
    -- A cent a line, and the worth of what the two sides may have rounded differently.
    0.01 * greatest(ours.entries, theirs.entries)
        + coalesce(price_apart + if(ours.is_mean or theirs.is_mean, 0.005, 0), {price}) * ours.priced_quantity
        + coalesce(quantity_apart, quantity_allowed) * ours.highest_price as rounding_eur,
    case
        when difference_eur is null then 'gap'
        when abs(difference_eur) <= {amount_eur} then null
        when theirs.side is null then 'missing'
        when ours.side is null then 'extra'
        when quantity_apart > quantity_allowed then 'quantity'
        when price_apart > {price} then 'price'
        when abs(difference_eur) <= rounding_eur then 'rounding'
        when quantity_apart is not null and price_apart is null then 'price'
        when quantity_apart is null and price_apart is not null then 'quantity'
        else 'amount'
    end as class
from (from totals where side = 'ledger') as ours
full join (from totals where side = 'statement') as theirs
    using (component, unit, delivery_date, slot_period, slot_minutes);

create table differences as
select
    row_number() over (order by abs(difference_eur) desc nulls first, delivery_date, period, unit, component)
        as rank,
    *
from compared where class is not null
"""


@dataclass(frozen=True)
class Tolerances:
    """`amount_eur` decides whether a difference is listed; the other two only decide its class."""

    amount_eur: Decimal
    quantity: Decimal
    price: Decimal


@dataclass(frozen=True)
class Scope:
    """The units that the statement names and those of `participants`, narrowed by the other fields."""

    participants: Sequence[str] = ()
    components: Sequence[str] = ()
    first_day: date | None = None
    last_day: date | None = None

    def selects(self, day_column: str) -> str:
        first, last = self.first_day or date.min, self.last_day or date.max
        components = _one_of("component", self.components) if self.components else "true"
        return f"{day_column} between date '{first}' and date '{last}' and {components}"


def connect_comparison(
    run: Run, paths: Sequence[Path], scope: Scope, tolerances: Tolerances
) -> duckdb.DuckDBPyConnection:
    """A connection with the tables `statement`, `ledger`, `entries`, `compared` and `differences`."""
    refuse_damaged(run)
    connection = within_memory(connect_in_memory())
    load_statement(connection, run, paths)
    connection.execute(f"""
        create view ledger as
        select
            *,
            {scope.selects("delivery_date")} as is_selected,
            unit in (select unit from statement) or {_one_of("participant", scope.participants)} as is_covered
        from {read_parquet([run.result_path("ledger")])}
    """)
    rules = read_parquet([run.result_path("rules")])
    _refuse_unknown(connection, "participant", scope.participants, "select participant from ledger")
    known_components = f"select component from {rules} union select component from statement"
    _refuse_unknown(connection, "component", scope.components, known_components)
    connection.execute(_ENTRIES.format(selected=scope.selects("date")))
    if not connection.execute("from entries limit 1").fetchall():
        raise UsageError(
            "neither the statement nor the ledger has anything in the chosen days and components"
        )
    connection.execute(_TOTALS)
    limits = {name: f"{value:f}::decimal(18, 6)" for name, value in vars(tolerances).items()}
    connection.execute(_COMPARED.format(**limits))
    return connection


def _one_of(column: str, values: Sequence[str]) -> str:
    return f"coalesce({column} in ({', '.join(map(literal, values))}), false)" if values else "false"


def _refuse_unknown(
    connection: duckdb.DuckDBPyConnection, what: str, given: Sequence[str], query: str
) -> None:
    """A misspelt filter would otherwise compare nothing, and pass."""
    if given:
        known = {name for (name,) in connection.execute(f"select distinct * from ({query})").fetchall()}
        if unknown := [name for name in given if name not in known]:
            raise UsageError(f"the run has no line of {what} {unknown[0]!r}")
