"""A selection of ledger lines, and its totals by service, component, participant, unit and day."""

from dataclasses import dataclass
from decimal import Decimal

import duckdb

from cuadre.core.components import components
from cuadre.core.services import services
from cuadre.core.sqltext import read_parquet
from cuadre.warehouse import Run
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.figures.selection import KINDS, PARTICIPANT, Selection
from cuadre.workbench.reading import Record, records

_SUMS = "sum(lines) as lines, sum(gaps) as gaps, sum(amount_eur) as amount_eur"
LINE_COLUMNS = """
    line_id, start_utc, minutes, delivery_date, unit, participant, service, component, code, direction, block,
    quantity, quantity_unit, price, amount_eur, rule_id, gap, assumptions
"""

# Units by days would make far too many parts, so the days have a query of their own.
_BY_DAY = f"select delivery_date as day, {_SUMS} from {{selected}} group by day order by day"
_BREAKDOWNS = f"""
with parts as (
    select service, component, participant, unit, {_SUMS} from {{selected}} group by all
)
select
    case
        when grouping(component) = 0 then 'component'
        when grouping(service) = 0 then 'service'
        when grouping(participant) = 0 then 'participant'
        else 'unit'
    end as breakdown,
    service, component, {PARTICIPANT} as participant, unit,
    {_SUMS}
from parts
group by grouping sets ((service), (service, component), (participant), (unit))
order by abs(sum(amount_eur)) desc nulls first, participant, unit, service, component
"""

_OF_KINDS = ", ".join(
    f"coalesce(sum(lines) filter ({condition}), 0) as {kind}_lines, "
    f"coalesce(sum(gaps) filter ({condition}), 0) as {kind}_gaps, "
    f"sum({'resting_eur' if kind == 'assumed' else 'amount_eur'}) filter ({condition}) as {kind}_eur"
    for kind, (_, condition) in KINDS.items()
)
_WHOLE = f"""
select coalesce(sum(lines), 0) as lines, coalesce(sum(gaps), 0) as gaps, sum(amount_eur) as amount_eur,
    {_OF_KINDS}
from (from {{selected}})
"""
_BY_ASSUMPTION = """
select text, sum(lines) as lines, sum(gaps) as gaps, sum(resting_eur) as resting_eur,
    input_table, remedy, text_es, remedy_es
from (select lines, gaps, resting_eur, unnest(assumptions) as text from {selected})
left join assumptions using (text)
group by all order by sum(resting_eur) desc nulls first, text
"""


@dataclass(frozen=True)
class Totals:
    """Each list of `by` adds up to `whole`, which also has `paid_eur`, `paid_gaps` and so on by kind."""

    whole: Record
    by: dict[str, list[Record]]
    assumptions: list[Record]


def totals_of(connection: duckdb.DuckDBPyConnection, selection: Selection) -> Totals:
    def rows(query: str) -> list[Record]:
        return records(connection, query.format(selected=f"ledger_totals where {selection.condition}"))

    by: dict[str, list[Record]] = {name: [] for name in ("service", "component", "participant", "unit")}
    for row in rows(_BREAKDOWNS):
        name = row["breakdown"]
        keys = ["service", name] if name == "component" else [name]
        by[name].append({column: row[column] for column in (*keys, "lines", "gaps", "amount_eur")})
    by["service"] = _in_order(by["service"], "service", list(services()))
    by["component"] = _in_order(by["component"], "component", list(components()))
    by["day"] = rows(_BY_DAY)
    return Totals(rows(_WHOLE)[0], by, rows(_BY_ASSUMPTION))


def _in_order(rows: list[Record], column: str, codes: list[str]) -> list[Record]:
    return sorted(rows, key=lambda row: [*codes, row[column]].index(row[column]))


def service_totals(connection: duckdb.DuckDBPyConnection, run: Run) -> list[Record]:
    """Straight from the run's file where it has one, because the front page asks for every month."""
    query = f"select service, {_SUMS} from {{}} group by service"
    if paths := run.table_paths("results/ledger_totals"):
        return records(connection, query.format(read_parquet(paths)))
    with run.connect(["ledger_totals"]) as views:
        return records(views, query.format("ledger_totals"))


def gap_count(run: Run) -> int:
    """Only a provisional run has gaps, so no other's files are read."""
    if not run.provisional:
        return 0
    with connect_in_memory() as connection:
        return sum(row["gaps"] for row in service_totals(connection, run))


def added_up(rows: list[Record]) -> Record:
    """The total of some totals. It is unknown only if none of their lines has a price."""
    known: list[Decimal] = [row["amount_eur"] for row in rows if row["amount_eur"] is not None]
    counts = {column: sum(row[column] for row in rows) for column in ("lines", "gaps")}
    return counts | {"amount_eur": sum(known) if known else None}


def lines_of(
    connection: duckdb.DuckDBPyConnection, selection: Selection, size: int, page: int = 1
) -> Listing:
    """A day's lines in the order of time; otherwise the largest first, after those of unknown size."""
    lines = f"ledger where {selection.condition}"
    [(count,)] = connection.execute(f"select count(*) from {lines}").fetchall()
    order = "start_utc, unit, minutes desc, component, block, line_id"
    if not selection.day:
        order = f"abs(amount_eur) desc nulls first, {order}"
        # Knowing the page's smallest amount, DuckDB need not read the other columns of millions of lines.
        sizes = (
            f"select abs(amount_eur) as size from {lines} order by size desc nulls first limit {page * size}"
        )
        [(least,)] = connection.execute(f"select min(size) from ({sizes})").fetchall()
        lines += f" and (amount_eur is null or amount_eur >= {least or 0} or amount_eur <= -{least or 0})"
    skipped = (page - 1) * size
    query = f"select {LINE_COLUMNS} from {lines} order by {order} limit {size} offset {skipped}"
    return Listing(records(connection, query), count, skipped)
