"""Reads OMIE's `marginalpdbc` and `marginalpibc`: rows of `year;month;day;period;Portugal;Spain`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

import polars as pl

from cuadre.core.periods import periods_in_day
from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.file_log import LEAVE_IT_OUT, FileLog
from cuadre.reading.publishers.common.markets import INTRADAY_QUARTERS_FROM, period_minutes, require_whole_day
from cuadre.reading.publishers.common.text import starred_rows
from cuadre.reading.publishers.common.values import (
    PRICE_PLACES,
    base_name,
    day_of,
    exact,
    omie_version,
    table_frame,
    written_day,
)

# An auction's rows for the eve of its own day are that eve's last session.
_EVE_SESSION = 7
_OWN_NAME = Message("Give it OMIE's own name, marginalpibc_YYYYMMDDSS.1, in which SS is the session")
_COLUMNS = ("market", "date", "period", "minutes", "price_eur_mwh", "source_row")
# A period, its price if it has one, and its row.
Price = tuple[int, Decimal | None, int]


def read_day_ahead(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    if not (days := _spanish_prices(source, log)):
        raise log.fault(Message("the file holds no prices"))
    for day, prices in days.items():
        frame = day_ahead_frame(log, day, prices)
        yield Piece("prices", source.name, frame, f"marginalpdbc {day}", omie_version(source.name))


def day_ahead_frame(log: FileLog, day: date, prices: list[Price]) -> pl.DataFrame:
    periods = [period for period, _, _ in prices]
    minutes = period_minutes(day, max(periods, default=0))
    require_whole_day(log, day, periods, minutes)
    rows = [("day_ahead", day, period, minutes, eur_mwh, row) for period, eur_mwh, row in prices]
    return table_frame("prices", _COLUMNS, rows)


def read_intraday(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    days = _spanish_prices(source, log, may_be_blank=True)
    named = re.search(r"(?<![0-9])([0-9]{8})_?0([1-7])(?![0-9])", base_name(source.name))
    own_day = written_day(named[1]) if named else None
    if named is None or own_day is None:
        problem = Message("only the file's name says which session it is, and this one does not")
        raise log.fault(problem, remedy=_OWN_NAME)
    session, rows = int(named[2]), []
    for day, prices in days.items():
        periods, _, source_rows = zip(*prices, strict=True)
        if (own_day - day).days not in (0, 1):
            problem = Message("the name is of {own_day}, but the row is of {day}", own_day=own_day, day=day)
            raise log.fault(problem, source_rows[0], remedy=_OWN_NAME)
        minutes = period_minutes(day, max(periods), INTRADAY_QUARTERS_FROM)
        last = periods_in_day(day, minutes)
        market = f"intraday_{session if day == own_day else _EVE_SESSION}"
        for period, eur_mwh, row in prices:
            if not 1 <= period <= last or periods.count(period) > 1:
                problem = Message("expected each period once, from 1 to {last}", last=last)
                log.fault(problem, row, Message("period"), str(period))
            if eur_mwh is not None:
                rows.append((market, day, period, minutes, eur_mwh, row))
        priced = [period for period, eur_mwh, _ in prices if eur_mwh is not None]
        log.note_absent_periods(day, minutes, priced, Message("It has no price."), first=min(periods))
    if not rows:
        message = Message("Session {session} has no prices.", session=session)
        log.note("info", "empty_auction", message, delivery_date=own_day)
    frame = table_frame("prices", _COLUMNS, rows)
    yield Piece("prices", source.name, frame, f"marginalpibc {own_day} {session}", omie_version(source.name))


def _spanish_prices(source: SourceFile, log: FileLog, may_be_blank: bool = False) -> dict[date, list[Price]]:
    days = defaultdict(list)
    for row, cells in starred_rows(source, log):
        is_blank = may_be_blank and len(cells) > 3 and not any(cells[5:] or cells[4:])
        if (len(cells) < 6 and not is_blank) or any(cells[6:]):
            log.fault(Message("expected year;month;day;period;Portugal;Spain"), row, value=";".join(cells))
        elif (day := day_of(*cells[:3])) is None:
            log.fault(Message("expected year;month;day"), row, Message("date"), ";".join(cells[:3]))
        elif (period := parse_whole(cells[3])) is None:
            log.fault(Message("expected a whole number"), row, Message("period"), cells[3])
        else:
            price = None if is_blank else exact(log, cells[5], PRICE_PLACES, row, Message("Spain"))
            days[day].append((period, price, row))
    log.raise_faults()
    return days


def refuse_portuguese(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    problem = Message(
        "this is OMIE's file for Portugal; Spain's prices come from marginalpdbc and marginalpibc"
    )
    raise log.fault(problem, remedy=LEAVE_IT_OUT)
