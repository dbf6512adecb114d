"""A selection of ledger lines, and its totals by service, component, participant, unit and day."""

from collections import defaultdict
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
from cuadre.workbench.stored import stored

_SUMS = "sum(lines) as lines, sum(gaps) as gaps, sum(amount_eur) as amount_eur"
_ADDENDS = (
    "service varchar, component varchar, participant varchar, unit varchar, delivery_date date, "
    "assumptions varchar[], amount_eur decimal(18,2)"
)
LINE_COLUMNS = """
    line_id, start_utc, minutes, delivery_date, unit, participant, service, component, code, direction, block,
    quantity, quantity_unit, price, amount_eur, rule_id, gap, assumptions
"""

# Units by days would make far too many parts, so the days have a query of their own.
_BY_DAY = f"select delivery_date as day, {_SUMS} from {{addends}} group by day order by day"
_BREAKDOWNS = f"""
with parts as (
    select service, component, participant, unit, {_SUMS} from {{addends}} group by all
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

# The lines of a group are all of the same kinds, so each kind is tested on a few rows and not on millions.
_GROUPS = f"""
select *, {", ".join(f"{condition} as is_{kind}" for kind, (_, condition) in KINDS.items())}
from (
    select component, assumptions, {_SUMS} from {{addends}}
    group by component, assumptions, sign(addends.amount_eur)
)
"""


@dataclass(frozen=True)
class Totals:
    """Each list of `by` adds up to `whole`, which also has `paid_eur`, `paid_gaps` and so on by kind."""

    whole: Record
    by: dict[str, list[Record]]
    assumptions: list[Record]


def addends_of(run: Run) -> str:
    """Sums of lines that are alike in all that a selection asks. An older run has only its lines."""
    if paths := run.table_paths("results/ledger_totals"):
        return f"{read_parquet(paths)} as addends"
    lines = stored(run, "results/ledger", _ADDENDS)
    return f"(select *, 1 as lines, (amount_eur is null)::integer as gaps from {lines}) as addends"


def totals_of(connection: duckdb.DuckDBPyConnection, run: Run, selection: Selection) -> Totals:
    addends = f"{addends_of(run)} where {selection.condition}"
    groups = records(connection, _GROUPS.format(addends=addends))
    whole = added_up(groups)
    for kind in KINDS:
        of_kind = added_up([group for group in groups if group[f"is_{kind}"]])
        whole |= {f"{kind}_{name.removeprefix('amount_')}": value for name, value in of_kind.items()}
    by: dict[str, list[Record]] = {name: [] for name in ("service", "component", "participant", "unit")}
    for row in records(connection, _BREAKDOWNS.format(addends=addends)):
        name = row["breakdown"]
        keys = ["service", name] if name == "component" else [name]
        by[name].append({column: row[column] for column in (*keys, "lines", "gaps", "amount_eur")})
    by["service"] = _in_order(by["service"], "service", list(services()))
    by["component"] = _in_order(by["component"], "component", list(components()))
    by["day"] = records(connection, _BY_DAY.format(addends=addends))
    return Totals(whole, by, _by_assumption(connection, groups))


def _by_assumption(connection: duckdb.DuckDBPyConnection, groups: list[Record]) -> list[Record]:
    """The largest first, after those of unknown size."""
    resting = defaultdict(list)
    for group in groups:
        for text in group["assumptions"] or []:
            resting[text].append(group)
    known = {
        row["text"]: row for row in records(connection, "select text, input_table, remedy from assumptions")
    }
    rows = [
        {"text": text} | added_up(parts) | known.get(text, {"input_table": None, "remedy": None})
        for text, parts in sorted(resting.items())
    ]
    return sorted(rows, key=lambda row: (row["amount_eur"] is not None, -abs(row["amount_eur"] or 0)))


def _in_order(rows: list[Record], column: str, codes: list[str]) -> list[Record]:
    return sorted(rows, key=lambda row: [*codes, row[column]].index(row[column]))


def service_totals(connection: duckdb.DuckDBPyConnection, run: Run) -> list[Record]:
    """Straight from the run's file: making its views would cost more than this query."""
    return records(connection, f"select service, {_SUMS} from {addends_of(run)} group by service")


def gap_count(run: Run) -> int:
    """Only a provisional run has gaps, so no other's files are read."""
    if not run.provisional:
        return 0
    with connect_in_memory() as connection:
        return int(added_up(service_totals(connection, run))["gaps"])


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
