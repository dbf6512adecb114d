"""Joins the rows that depend on other files into the input tables, once every file is read."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import Report
from cuadre.reading.publishers.common.balancing import BALANCING_PRICES, join_balancing_prices
from cuadre.reading.publishers.common.joining import Joining, Store
from cuadre.reading.publishers.omie.programmes import SESSIONS, join_sessions
from cuadre.reading.publishers.ree.settlement import costs, demand, lists, prices
from cuadre.reading.publishers.ree.settlement.names import PARTY_KINDS
from cuadre.reading.publishers.ree.settlement.statement import join_party


class _Step(NamedTuple):
    join: Callable[[Joining], Iterable[Piece]]
    parts: tuple[str, ...]
    tables: tuple[str, ...]


_PARTY_TABLES = (
    *("statement", "units", "listed_units", "instrumental_units"),
    *("meters", "operator_meters", "export_losses", "schedules"),
)
_STEPS = (
    _Step(join_sessions, (SESSIONS,), ("schedules",)),
    _Step(join_balancing_prices, (BALANCING_PRICES,), (BALANCING_PRICES,)),
    _Step(prices.join_day_ahead, ("prmdiari",), ("prices",)),
    _Step(prices.join_balance, ("prdvdatos",), ("system_balance",)),
    _Step(costs.join_costs, (*costs.QUARTERLY, *costs.HOURLY, "compodem"), ("shared_costs",)),
    _Step(demand.join_demand_balance, demand.BALANCE_KINDS, ("demand_balance",)),
    _Step(demand.join_losses, demand.LOSS_KINDS, ("loss_coefficients",)),
    _Step(
        lists.join_lists,
        ("segmento", "caleliqui", "diasinha"),
        ("segments", "settlement_calendar", "non_working_days"),
    ),
    _Step(join_party, (*PARTY_KINDS, "uprogram"), _PARTY_TABLES),
)


def tables_joined(part: str) -> frozenset[str]:
    """Every table that joining this kind of part reads or writes."""
    return frozenset(table for step in _STEPS if part in step.parts for table in step.tables)


def joined(
    parts: Iterable[Piece], stores: Mapping[str, Store], settings: Settings, month: Month, report: Report
) -> Iterator[Piece]:
    """Each piece must be in its store before the next is asked for. Faults go to `report`."""
    by_name = defaultdict(list)
    for piece in parts:
        by_name[piece.part or ""].append(piece)
    joining = Joining(by_name, stores, settings, month, report)
    for step in _STEPS:
        if by_name.keys() & step.parts:
            yield from step.join(joining)
