"""Pairs ledger lines with statement rows by component, unit and period, and classes what differs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

import duckdb

from cuadre.core.components import components, services
from cuadre.core.sqltext import literal
from cuadre.errors import UsageError
from cuadre.workbench.compare.concepts import NOT_SETTLED, UNKNOWN, whole_services

CLASSES = ("quantity", "price", "rounding", "missing", "extra", "amount", "gap")

_SIDES = """
create or replace view ledger as
select
    *,
    {selects_line} as is_selected,
    unit in (select unit from statement) or {of_participants} as is_covered
from (select * replace ({stated_as} as component), component as own_component from run_ledger);

create or replace view stated as select *, {selects_row} as is_selected from statement
"""

# An hour is compared whole as soon as either side has an hourly row in it.
_ENTRIES = f"""
create or replace table entries as
with sides as (
    select 'ledger' as side, component, unit, delivery_date, period, minutes, start_utc, quantity, price,
        amount_eur, line_id, price_source = 'offer' as is_offered, nullif(assumptions, []) as assumptions
    from ledger where is_selected and is_covered
    union all by name
    select 'statement' as side, component, unit, date as delivery_date, period, minutes, start_utc, quantity,
        price, amount_eur, segment, source_file, source_row
    from stated where is_selected and component not in ('{NOT_SETTLED}', '{UNKNOWN}')
),
hours as (select distinct component, unit, start_utc as hour_utc from sides where minutes = 60)
select
    sides.*,
    coalesce(hour_utc, start_utc) as slot_utc,
    if(hour_utc is null, minutes, 60) as slot_minutes,
    if(minutes = slot_minutes, period, (period + 3) // 4) as slot_period
from sides
left join hours
    on sides.component = hours.component and sides.unit = hours.unit
    and date_trunc('hour', sides.start_utc) = hours.hour_utc
"""

# A mean price is shown and compared, never multiplied out. In integers it is exact, ties away from zero.
_TOTALS = """
create or replace macro whole_sum(value) as if(count(value) = count(*), sum(value), null);
create or replace macro mean_price(amount_eur, quantity) as (
    sign(amount_eur) * sign(quantity) * (
        (abs(amount_eur * 200000)::hugeint + abs(quantity * 1000)::hugeint)
        // nullif(abs(quantity * 2000)::hugeint, 0)
    )
)::decimal(18, 0) * 0.01;
create or replace view totals as
select
    side, component, unit, delivery_date, slot_period, slot_minutes, slot_utc,
    count(*) as entries,
    whole_sum(amount_eur) as total_eur,
    whole_sum(quantity) as total_quantity,
    min(price) != max(price) as is_mean,
    if(count(price) < count(*), null, if(is_mean, mean_price(total_eur, total_quantity), min(price)))
        as slot_price,
    coalesce(sum(abs(quantity)) filter (where price is not null), 0) as priced_quantity,
    coalesce(max(abs(price)), 0) as highest_price,
    bool_or(is_offered) as is_offered,
    count(assumptions) > 0 as is_assumed,
    arg_min(source_file, start_utc) as source_file,
    arg_min(source_row, start_utc) as source_row
from entries
group by side, component, unit, delivery_date, slot_period, slot_minutes, slot_utc
"""

_COMPARED = """
create or replace table compared as
select * exclude (quantity_apart, price_apart, quantity_allowed, rounding_eur) from (
    select
        component, unit, delivery_date, slot_period as period, slot_minutes as minutes, slot_utc as start_utc,
        ours.total_eur as ledger_eur, theirs.total_eur as statement_eur,
        ours.total_quantity as ledger_quantity, theirs.total_quantity as statement_quantity,
        ours.slot_price as ledger_price, theirs.slot_price as statement_price,
        theirs.source_file, theirs.source_row, ours.is_offered,
        if(ours.side is null, 0, ledger_eur) - coalesce(statement_eur, 0) as difference_eur,
        abs(ledger_quantity - statement_quantity) as quantity_apart,
        abs(ledger_price - statement_price) as price_apart,
        {quantity} * ours.entries as quantity_allowed,
        -- A cent a line, and the worth of what the two sides may have rounded differently.
        0.01 * greatest(ours.entries, theirs.entries)
            + coalesce(price_apart + if(ours.is_mean or theirs.is_mean, 0.005, 0), {price})
                * ours.priced_quantity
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
        end as class,
        case
            when class = 'gap' then 'not_settled'
            when ours.is_assumed then 'assumed'
            when class is null then 'agree'
            else 'differ'
        end as part,
        if(class = 'gap', 'gap', null) as reason
    from (from totals where side = 'ledger') as ours
    full join (from totals where side = 'statement') as theirs
        using (component, unit, delivery_date, slot_period, slot_minutes, slot_utc)
)
"""


@dataclass(frozen=True)
class Tolerances:
    """`amount_eur` decides whether a difference is listed; the other two only decide its class."""

    amount_eur: Decimal = Decimal(0)
    quantity: Decimal = Decimal("0.001")
    price: Decimal = Decimal("0.01")


@dataclass(frozen=True)
class Scope:
    """The units that the statement names and those of `participants`, narrowed by the other fields."""

    participants: Sequence[str] = ()
    components: Sequence[str] = ()
    first_day: date | None = None
    last_day: date | None = None

    def selects(self, day_column: str) -> str:
        first, last = self.first_day or date.min, self.last_day or date.max
        chosen = one_of("component", self.components) if self.components else "true"
        return f"{day_column} between date '{first}' and date '{last}' and {chosen}"


def pair_sides(connection: duckdb.DuckDBPyConnection, scope: Scope, tolerances: Tolerances) -> None:
    """From `run_ledger` and `statement`, makes the views `ledger` and `stated`, `entries` and `compared`."""
    stated = _distinct(connection, "select component from statement")
    if scope.participants:
        participants = _distinct(connection, "select participant from run_ledger")
        _refuse_unknown("participant", scope.participants, participants)
    _refuse_unknown("component", scope.components, {*components(), *services(), *stated})
    lumped = whole_services(stated)
    scope = replace(scope, components=[lumped.get(name, name) for name in scope.components])
    connection.execute(
        _SIDES.format(
            stated_as=f"if({one_of('component', list(lumped))}, service, component)",
            selects_line=scope.selects("delivery_date"),
            selects_row=scope.selects("date"),
            of_participants=one_of("participant", scope.participants),
        )
    )
    connection.execute(_ENTRIES)
    connection.execute(_TOTALS)
    limits = {name: f"{value:f}::decimal(18, 6)" for name, value in vars(tolerances).items()}
    connection.execute(_COMPARED.format(**limits))


def one_of(column: str, values: Sequence[str]) -> str:
    return f"coalesce({column} in ({', '.join(map(literal, values))}), false)" if values else "false"


def _distinct(connection: duckdb.DuckDBPyConnection, query: str) -> set[str]:
    return {name for (name,) in connection.execute(f"select distinct * from ({query})").fetchall()}


def _refuse_unknown(what: str, given: Sequence[str], known: set[str]) -> None:
    """A misspelt filter would otherwise compare nothing, and pass."""
    if unknown := [name for name in given if name not in known]:
        raise UsageError(f"the run has no line of {what} {unknown[0]!r}")
