"""How far units were off, and what it cost: by unit, by day, or by both.

Each figure has the name and the sign of its column in the views, so `cost_eur` is positive for a loss.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import duckdb

from cuadre.workbench.figures.imbalances import MEMBERS_COST_GAPS
from cuadre.workbench.figures.listing import Listing, listing
from cuadre.workbench.figures.selection import IS_PENALTY, matching
from cuadre.workbench.reading import Record, records

# A BRP's periods that have no imbalance to split among its units. An earlier release made no line for them.
UNKNOWN_IMBALANCES = """(
    select unit as brp, delivery_date, gap as reason from ledger
    where component = 'imbalance' and amount_eur is null and quantity is null
    union all
    select unit, delivery_date, 'missing: ' || missing from checks_not_made
    where component = 'imbalance' and missing != 'imbalance price'
)"""
UNITS_IMBALANCE_GAPS = f"""(
    select brp, unit, delivery_date, imbalance_gaps
    from (select brp, delivery_date, count(*) as imbalance_gaps from {UNKNOWN_IMBALANCES} group by all)
    inner join (
        select distinct unit, coalesce(brp, participant) as brp, valid_from, valid_to
        from stored_inputs.units where kind != 'generic'
    ) using (brp)
    where delivery_date between coalesce(valid_from, delivery_date) and coalesce(valid_to, delivery_date)
)"""

# Each order starts with the worst. A minus before its name reverses it.
_WORST_FIRST = {
    "cost_eur": True,
    "imbalance_eur": False,
    "imbalance_mwh": False,
    "booked_penalty_eur": False,
    "group_penalty_eur": False,
    "deviation_mwh": False,
    "abs_deviation_mwh": True,
    "unit": False,
    "delivery_date": False,
}
SORTS = [f"{sign}{column}" for column in _WORST_FIRST for sign in ("", "-")]
_TIES = (
    "cost_eur desc, coalesce(booked_penalty_eur, 0) + coalesce(group_penalty_eur, 0), abs_deviation_mwh desc"
)

# A zone has a cost and penalties but no schedule, so no one of these sources has every row.
# The view unit_imbalances joins each row to its line, which is too slow for millions of rows.
_PARTS = f"""
with deviations as (
    select {{keys}}, sum(deviation_mwh) as deviation_mwh, sum(abs_deviation_mwh) as abs_deviation_mwh,
        if(count(penalty_eur) = count(*), sum(penalty_eur), null) as penalty_eur, true as is_reconciled,
        list(distinct diagnosis) filter (diagnosis != 'ok') as diagnoses
    from reconciliation_days where {{own}} group by {{keys}}
),
penalties as (
    select {{keys}}, sum(lines) as penalty_lines, sum(gaps) as penalty_gaps,
        sum(amount_eur) as booked_penalty_eur,
        sum(amount_eur) filter (ends_with(component, '_non_delivery')) as own_non_delivery_eur
    from ledger_totals where {IS_PENALTY} and {{own}} group by {{keys}}
),
costs as (
    select {{keys}}, bool_or(is_zone) as is_zone, sum(imbalance_mwh) as imbalance_mwh,
        sum(imbalance_eur) as imbalance_eur, sum(cost_eur) as cost_eur
    from {{imbalances}} where {{of_brp}} group by {{keys}}
),
gaps as (
    select {{keys}}, list((brp, delivery_date, periods)) as gap_days
    from {MEMBERS_COST_GAPS} where {{of_brp}} group by {{keys}}
)
select *, penalty_eur - coalesce(own_non_delivery_eur, 0) as group_penalty_eur
from deviations full join penalties using ({{keys}}) full join costs using ({{keys}})
full join gaps using ({{keys}})
"""
# The units of a BRP share its gaps, so a total counts each once.
_SUMS = """
    sum(deviation_mwh) as deviation_mwh, sum(abs_deviation_mwh) as abs_deviation_mwh,
    if(sum(penalty_lines) > 0, sum(booked_penalty_eur), 0) as booked_penalty_eur,
    coalesce(sum(penalty_gaps), 0) as penalty_gaps,
    if(count(group_penalty_eur) = count(is_reconciled), coalesce(sum(group_penalty_eur), 0), null)
        as group_penalty_eur,
    sum(imbalance_mwh) as imbalance_mwh, sum(imbalance_eur) as imbalance_eur, sum(cost_eur) as cost_eur,
    coalesce(list_sum([gap[3] for gap in list_distinct(flatten(list(gap_days)))]), 0) as cost_gaps
"""
_DESCRIBED = """
    coalesce(bool_or(is_zone), false) as is_zone,
    list_sort(list_distinct(flatten(list(diagnoses)))) as diagnoses
"""


@dataclass(frozen=True)
class Scope:
    """`brp` selects the parts of that BRP's imbalance. Deviations and penalties are not divided by BRP."""

    unit: str | None = None
    day: date | None = None
    brp: str | None = None
    is_imbalance_only: bool = False


@dataclass(frozen=True)
class Breakdown:
    """One page of rows, and the total of the `rest`. Together they add up to the whole."""

    keys: Sequence[str]
    listing: Listing
    rest: Record | None


class Deviations:
    """The figures of a scope. They are worked out once, into a table that only `connection` sees.

    Without `by_day` there is no breakdown by day, which spares a large month most of the work.
    """

    def __init__(self, connection: duckdb.DuckDBPyConnection, scope: Scope, by_day: bool = False) -> None:
        self.scope, self._connection = scope, connection
        own = matching(unit=scope.unit, delivery_date=scope.day)
        dated = " inner join day_ahead_prices using (start_utc)" if by_day or scope.day else ""
        parts = _PARTS.format(
            keys="unit, delivery_date" if by_day else "unit",
            own="false" if scope.is_imbalance_only else own,
            of_brp=f"{own} and {matching(brp=scope.brp)}",
            imbalances=f"stored.unit_imbalances{dated}",
        )
        connection.execute(f"create or replace temp table deviation_parts as {parts}")
        [self.whole] = records(connection, f"select count(*) as parts, {_SUMS} from deviation_parts")

    @property
    def has_imbalance(self) -> bool:
        return self.whole["imbalance_mwh"] is not None or self.whole["cost_gaps"] > 0

    def by(self, keys: Sequence[str], size: int, page: int = 1, sort: str | None = None) -> Breakdown:
        """`sort` is one of `SORTS`. The costliest come first without it."""
        listed = ", ".join(keys)
        column = (sort or "").lstrip("-")
        order = f"{_TIES}, {listed}"
        if column in keys or column.endswith(("_eur", "_mwh")):
            order = f"{column} {'desc' if is_descending(str(sort)) else 'asc'}, {order}"
        grouped = f"select {listed}, {_SUMS}, {{}} from deviation_parts group by {listed}"
        rows = listing(self._connection, f"from ({grouped.format(_DESCRIBED)}) order by {order}", size, page)
        if not rows.is_cut:
            return Breakdown(keys, rows, None)
        shown = f"from ({grouped.format('true')}) order by {order} limit {size} offset {rows.skipped}"
        [rest] = records(
            self._connection, f"select {_SUMS} from deviation_parts anti join ({shown}) using ({listed})"
        )
        return Breakdown(keys, rows, rest)


def is_descending(sort: str) -> bool:
    return _WORST_FIRST[sort.lstrip("-")] != sort.startswith("-")
