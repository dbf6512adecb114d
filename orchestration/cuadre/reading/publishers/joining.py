"""Joins the rows that depend on other files into the input tables, once every file is read."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import Report
from cuadre.reading.publishers.common.joining import Joining, Store
from cuadre.reading.publishers.common.prices import PRICE_TABLES, join_prices
from cuadre.reading.publishers.omie.programmes import SESSIONS, join_sessions
from cuadre.reading.publishers.ree.settlement import costs, demand
from cuadre.reading.publishers.ree.settlement.member import latest
from cuadre.reading.publishers.ree.settlement.names import PARTY_KINDS
from cuadre.reading.publishers.ree.settlement.statement import join_party


class _Step(NamedTuple):
    join: Callable[[Joining], None]
    parts: tuple[str, ...]
    tables: tuple[str, ...]


def _latest_rows(kind: str, table: str, *scope: str, may_tie: bool = False) -> _Step:
    """For a member of the zips that gives a table by itself."""

    def join(joining: Joining) -> None:
        if (rows := latest(joining, kind, *scope, may_tie=may_tie)) is not None:
            joining.add(table, rows)

    return _Step(join, (kind,), (table,))


_PARTY_TABLES = (
    *("statement", "units", "listed_units", "instrumental_units"),
    *("meters", "operator_meters", "export_losses", "schedules"),
)
_STEPS = (
    _Step(join_sessions, (SESSIONS,), ("schedules",)),
    # Each kind of price reads and writes its own table alone.
    _Step(join_prices, PRICE_TABLES, ()),
    _latest_rows("prdvdatos", "system_balance", "date"),
    _Step(costs.join_costs, (*costs.QUARTERLY, *costs.HOURLY, "compodem"), ("shared_costs",)),
    _Step(demand.join_demand_balance, demand.BALANCE_KINDS, ("demand_balance",)),
    _Step(demand.join_losses, demand.LOSS_KINDS, ("loss_coefficients",)),
    _latest_rows("segmento", "segments", "segment", may_tie=True),
    _latest_rows("caleliqui", "settlement_calendar", "settled_month", "run_number", may_tie=True),
    _latest_rows("diasinha", "non_working_days", "non_working_day", may_tie=True),
    _Step(join_party, (*PARTY_KINDS, "uprogram"), _PARTY_TABLES),
)


def tables_joined(part: str) -> frozenset[str]:
    """Every table that joining this kind of part reads or writes."""
    return frozenset(table for step in _STEPS if part in step.parts for table in step.tables)


def join_parts(
    parts: Iterable[Piece], stores: Mapping[str, Store], settings: Settings, month: Month, report: Report
) -> None:
    by_name = defaultdict(list)
    for piece in parts:
        by_name[piece.part or ""].append(piece)
    joining = Joining(by_name, stores, settings, month, report)
    for step in _STEPS:
        if by_name.keys() & step.parts:
            step.join(joining)
