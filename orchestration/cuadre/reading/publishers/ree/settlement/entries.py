"""Reads `reganecu` and `reganecuQH`, the entries that REE settles to one party."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

import polars as pl

from cuadre.core.periods import TIME_ZONE, periods_in_day
from cuadre.messages import Message
from cuadre.reading.cells.columns import CellError
from cuadre.reading.cells.number_text import parse_number, parse_whole
from cuadre.reading.cells.times import REPEATED_HOUR, TimeReader
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import expected_one_of
from cuadre.reading.publishers.common.documents import starts_period
from cuadre.reading.publishers.common.values import (
    PERIOD_SCHEMA,
    PRICE_PLACES,
    QUANTITY_PLACES,
    Period,
    exact,
    written_day,
)
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member

_DATE, _HOUR, _UNIT, _ENERGY, _PRICE, _AMOUNT, _SEGMENT, _RUN = 0, 1, 2, 3, 5, 7, 10, 11
_AMOUNT_SIGN, _ENERGY_SIGN, _HOLDER, _ENTRY_CODE, _REPEATED_HOUR = 14, 15, 16, 19, 23
_FIELDS = 24
_BARE_SIGNS = {"+": 1, "-": -1, "": 0}
_UNTOLD_HOURS = Message(
    "this time came twice, and the last field does not tell the two hours apart with two values"
)
# The reader of times has remedies for a user's table, which do not serve for REE's file.
_NO_QUARTER_HOUR = Message("this time is not the start of a quarter-hour, or does not exist in Madrid")
_KEY = PERIOD_SCHEMA | dict.fromkeys(("holder", "booked_unit", "segment", "entry_code"), pl.String)
_SCHEMA = _KEY | dict.fromkeys(("amount_eur", "quantity", "price"), FIGURE) | {"entries": pl.Int64}
# Amount, quantity, price and row.
_Entry = tuple[Decimal, Decimal | None, Decimal | None, int]


def is_entry(cells: list[str]) -> bool:
    return len(cells) > _ENTRY_CODE and written_day(cells[_DATE].partition(" ")[0]) is not None


def read_entries(member: Member) -> Iterator[Piece]:
    """The entries of one unit, period, segment and entry code are added up."""
    by_key: dict[tuple[object, ...], list[_Entry]] = defaultdict(list)
    run, entry_rows = member.name.run, list(_entry_rows(member))
    folds = _folds([cells for _, cells in entry_rows])
    for row, cells in entry_rows:
        period, entry = (
            _period(member, cells, row, folds.get(cells[_REPEATED_HOUR])),
            _entry(member, cells, row),
        )
        # An entry holds its run's number, but only the file's name holds the letter.
        run = run or (f"C{cells[_RUN]}" if re.fullmatch("[1-9]", cells[_RUN]) else "")
        if not (unit := cells[_UNIT] or cells[_HOLDER]):
            member.log.fault(Message("expected a unit's code"), row, Message("unit"), "")
        elif period and entry:
            by_key[*period, cells[_HOLDER], unit, cells[_SEGMENT].upper(), cells[_ENTRY_CODE]].append(entry)
    rows = [(*key, *_summed(entries)) for key, entries in by_key.items()]
    if not rows and member.name.first_day:
        # A day with no entries still replaces that day of an earlier run.
        rows = [(member.name.first_day, *[None] * (len(_SCHEMA) - 2), 0, None)]
    yield member.part("statement", _SCHEMA, rows, run)


def _entry_rows(member: Member) -> Iterator[tuple[int, list[str]]]:
    in_header = True
    for row, cells in member.body:
        in_header = in_header and not any(cells[_AMOUNT:]) and ";" not in cells[0]
        if is_entry(cells) and not any(cells[_FIELDS:]):
            yield row, cells + [""] * (_FIELDS - len(cells))
        elif not in_header:
            problem = Message("expected {count} fields, the first a date", count=_FIELDS)
            member.log.fault(problem, row, value=";".join(cells))


def _entry(member: Member, cells: list[str], row: int) -> _Entry | None:
    """Energy, price and amount have no sign of their own. A negative price shows as two opposite signs."""
    log = member.log
    amount_eur = exact(log, cells[_AMOUNT], PRICE_PLACES, row, Message("amount"))
    sign, energy_sign = _sign(cells[_AMOUNT_SIGN]), _sign(cells[_ENERGY_SIGN])
    if sign is None or (amount_eur and not sign):
        log.fault(expected_one_of("1", "-1"), row, Message("sign of amount"), cells[_AMOUNT_SIGN])
        return None
    if amount_eur < 0:
        problem = Message("expected no sign, which has a field of its own")
        log.fault(problem, row, Message("amount"), cells[_AMOUNT])
    quantity = None
    if energy_sign and cells[_ENERGY]:
        quantity = energy_sign * abs(exact(log, cells[_ENERGY], QUANTITY_PLACES, row, Message("energy")))
    price = parse_number(cells[_PRICE])
    if price is None or price.adjusted() >= 9 or round(price, PRICE_PLACES) != price:
        price = None
    elif price:
        price = abs(price) * sign * energy_sign if amount_eur and energy_sign else None
    return sign * amount_eur, quantity, price, row


def _sign(text: str) -> int | None:
    value = parse_number(text)
    return int(value) if value is not None and value in (1, 0, -1) else _BARE_SIGNS.get(text)


def _folds(entries: list[list[str]]) -> dict[str, str]:
    """What the last field says of the hour that comes twice. REE does not say; the lower is read as first."""
    marks = {cells[_REPEATED_HOUR] for cells in entries if _comes_twice(cells[_DATE])}
    if len(marks) == 2:
        lower, higher = sorted(marks, key=lambda mark: (parse_whole(mark) or 0, mark))
        return {lower: "first", higher: "second"}
    # A lone 1 would be the second hour if the first were marked as the rest of the day is, with 0 or nothing.
    counts_from_one = all(parse_whole(cells[_REPEATED_HOUR]) for cells in entries)
    return {"2": "second"} | ({"1": "first"} if counts_from_one else {})


@lru_cache(maxsize=4096)
def _comes_twice(start: str) -> bool:
    with suppress(CellError):
        return _quarter_hour(start, "first") != _quarter_hour(start, "second")
    return False


def _period(member: Member, cells: list[str], row: int, fold: str | None) -> Period | None:
    log, minutes = member.log, 15 if member.kind == "reganecuQH" else 60
    written_date, _, clock = cells[_DATE].partition(" ")
    if (day := member.day(written_date, row)) is None:
        return None
    if minutes == 60 or (not clock and cells[_HOUR]):
        period, last = parse_whole(cells[_HOUR]), periods_in_day(day, minutes)
        if period is not None and 1 <= period <= last:
            return Period(day, period, minutes)
        log.fault(Message("expected 1 to {last}", last=last), row, Message("hour"), cells[_HOUR])
        return None
    try:
        return _quarter_hour(cells[_DATE], fold)
    except CellError as error:
        problem = _UNTOLD_HOURS if error.message == REPEATED_HOUR else _NO_QUARTER_HOUR
        log.fault(problem, row, Message("date"), cells[_DATE])
        return None


@lru_cache(maxsize=4096)
def _quarter_hour(start: str, fold: str | None) -> Period:
    reader = TimeReader(TIME_ZONE, repeated_hour=fold, marks="start")
    if ":" not in start or not starts_period(start_utc := reader.instant(start), 15):
        raise CellError(_NO_QUARTER_HOUR)
    return Period.at(start_utc, 15)


def _summed(entries: list[_Entry]) -> tuple[object, ...]:
    """Quantity and price are null where the entries do not give them exactly."""
    amounts, quantities, prices, rows = zip(*entries, strict=True)
    quantity = None if None in quantities else sum(quantities)
    return sum(amounts), quantity, prices[0] if len(set(prices)) == 1 else None, len(entries), rows[0]
