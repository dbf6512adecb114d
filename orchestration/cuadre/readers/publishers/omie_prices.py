"""OMIE's `marginalpdbc` and `marginalpibc`: rows of `year;month;day;period;Portugal;Spain`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from cuadre.periods import periods_in_day
from cuadre.readers.model import Piece, PublisherFormat, ReadContext, SourceFile
from cuadre.readers.publishers.markets import (
    DAY_AHEAD_QUARTERS_FROM,
    INTRADAY_QUARTERS_FROM,
    period_minutes,
    require_whole_day,
)
from cuadre.readers.publishers.remarks import Remarks
from cuadre.readers.publishers.text import first_cell, starred_rows
from cuadre.readers.publishers.values import (
    PRICE_PLACES,
    base_name,
    day_of,
    exact,
    omie_version,
    table_frame,
    whole,
    written_day,
)

PRICE_COLUMNS = ("market", "date", "period", "minutes", "price_eur_mwh", "source_row")
# An auction's rows for the eve of its own day are that eve's last session.
_EVE_SESSION = 7


class _Price(NamedTuple):
    period: int
    eur_mwh: Decimal
    row: int


def _read_day_ahead(source: SourceFile, context: ReadContext) -> Iterator[Piece]:
    remarks = Remarks(source.name, context)
    days = _spanish_prices(source, remarks)
    if not days:
        raise remarks.refusal("the file holds no prices")
    for day, prices in days.items():
        periods = [price.period for price in prices]
        minutes = period_minutes(day, max(periods), DAY_AHEAD_QUARTERS_FROM)
        require_whole_day(remarks, day, periods, minutes)
        rows = [("day_ahead", day, period, minutes, eur_mwh, row) for period, eur_mwh, row in prices]
        frame = table_frame("prices", PRICE_COLUMNS, rows)
        yield Piece("prices", source.name, frame, f"marginalpdbc {day}", omie_version(source.name))


def _read_intraday(source: SourceFile, context: ReadContext) -> Iterator[Piece]:
    remarks = Remarks(source.name, context)
    days = _spanish_prices(source, remarks)
    named = re.search(r"(?<![0-9])([0-9]{8})_?0([1-7])(?![0-9])", base_name(source.name))
    own_day = written_day(named[1]) if named else None
    if named is None or own_day is None:
        raise remarks.refusal("only the name says the session: call the file marginalpibc_YYYYMMDDSS.1")
    session = int(named[2])
    rows = []
    for day, prices in days.items():
        if (own_day - day).days not in (0, 1):
            raise remarks.refusal(f"the name is of {own_day}, but the row is of {day}", prices[0].row)
        periods = [price.period for price in prices]
        minutes = period_minutes(day, max(periods), INTRADAY_QUARTERS_FROM)
        last = periods_in_day(day, minutes)
        market = f"intraday_{session if day == own_day else _EVE_SESSION}"
        for period, eur_mwh, row in prices:
            if not 1 <= period <= last or periods.count(period) > 1:
                remarks.fault(f"expected each period once, from 1 to {last}", row, "period", str(period))
            rows.append((market, day, period, minutes, eur_mwh, row))
        remarks.note_absent_periods(day, periods, range(min(periods), last + 1), "It has no price.")
    remarks.raise_faults()
    if not rows:
        remarks.note("info", "empty_auction", f"Session {session} has no prices.", delivery_date=own_day)
    frame = table_frame("prices", PRICE_COLUMNS, rows)
    yield Piece("prices", source.name, frame, f"marginalpibc {own_day} {session}", omie_version(source.name))


def _spanish_prices(source: SourceFile, remarks: Remarks) -> dict[date, list[_Price]]:
    days = defaultdict(list)
    for row, cells in starred_rows(source, remarks):
        if len(cells) < 6 or any(cells[6:]):
            remarks.fault("expected year;month;day;period;Portugal;Spain", row, value=";".join(cells))
        elif (day := day_of(*cells[:3])) is None:
            remarks.fault("expected year;month;day", row, "date", ";".join(cells[:3]))
        elif (period := whole(cells[3])) is None:
            remarks.fault("expected a whole number", row, "period", cells[3])
        else:
            days[day].append(_Price(period, exact(remarks, cells[5], PRICE_PLACES, row, "Spain"), row))
    remarks.raise_faults()
    return days


def _refuse_portuguese(source: SourceFile, context: ReadContext) -> Iterator[Piece]:
    raise Remarks(source.name, context).refusal(
        "this is OMIE's file for Portugal; Spain's prices come from marginalpdbc and marginalpibc"
    )


MARGINALPDBC = PublisherFormat(
    "OMIE marginalpdbc", lambda source: first_cell(source) == "marginalpdbc", _read_day_ahead
)
MARGINALPIBC = PublisherFormat(
    "OMIE marginalpibc", lambda source: first_cell(source) == "marginalpibc", _read_intraday
)
PORTUGUESE_PRICES = PublisherFormat(
    "OMIE prices for Portugal",
    lambda source: first_cell(source) in ("marginalpdbcpt", "marginalpibcpt"),
    _refuse_portuguese,
)
