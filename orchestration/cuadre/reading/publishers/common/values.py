"""Checks single figures, days and instants of a publisher's file, and builds frames from its rows."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

import polars as pl

from cuadre.core.periods import TIME_ZONE, period_of
from cuadre.core.tables import input_tables
from cuadre.messages import Message
from cuadre.reading.cells.columns import CellError
from cuadre.reading.cells.number_text import OTHER_MARK, last_mark, parse_number, parse_whole
from cuadre.reading.cells.numbers import to_places
from cuadre.reading.cells.times import TimeReader
from cuadre.reading.publishers.common.file_log import FileLog

PRICE_PLACES = 2
QUANTITY_PLACES = 3
PERIOD_SCHEMA = {"date": pl.Date, "period": pl.Int32, "minutes": pl.Int32}
ROUND_THEM = Message('To round them, set reading.surplus_decimals = "round"')
_YEARS = range(1990, 2100)
_TIMES = TimeReader(TIME_ZONE)


class Period(NamedTuple):
    day: date
    number: int
    minutes: int

    @classmethod
    def at(cls, start_utc: datetime, minutes: int) -> "Period":
        return cls(*period_of(start_utc, minutes), minutes)


class Value(NamedTuple):
    period: Period
    figure: Decimal
    row: int
    as_typed: str


def exact(log: FileLog, text: str, places: int, row: int, column: str, times: int = 1) -> Decimal:
    """After a fault the result only holds a place: the file is refused."""
    try:
        if (value := parse_number(text)) is None:
            raise CellError(Message("expected a number"))
        rounded, has_surplus = to_places(value * times, places)
    except CellError as error:
        log.fault(error.message, row, column, text)
        return Decimal(0)
    _check_marks(log, text, row, column)
    if has_surplus and log.file_settings.surplus_decimals == "round":
        message = Message(
            "{column} {value} is read as {rounded}.", column=column, value=value * times, rounded=rounded
        )
        log.note("warning", "decimals_rounded", message, source_row=row)
    elif has_surplus:
        log.fault(Message("expected at most {places} decimals", places=places), row, column, text, ROUND_THEM)
    return rounded


def _check_marks(log: FileLog, text: str, row: int, column: str) -> None:
    """Publishers use one mark. In a file with both, `1.234` may be a spreadsheet's way to write 1234."""
    if not (mark := last_mark(text)):
        return
    if not log.marks.get(mark):
        may_group = parse_number(text, OTHER_MARK[mark]) is not None
        log.marks[mark] = (row, column, text) if may_group else None
    for place in filter(None, log.marks.values()) if len(log.marks) > 1 else ():
        problem = Message("the file has decimal points and decimal commas, so this mark may be for thousands")
        log.fault(problem, *place)


@lru_cache(maxsize=1024)
def written_day(text: str) -> date | None:
    with suppress(CellError):
        if (day := _TIMES.day(text)).year in _YEARS:
            return day
    return None


def day_of(year: str, month: str, day: str) -> date | None:
    return written_day("{:04}-{}-{}".format(*(parse_whole(field) or 0 for field in (year, month, day))))


def instant_utc(log: FileLog, text: str, row: int | None, column: str) -> datetime:
    with suppress(CellError):
        wall, offset, _ = _TIMES.wall_clock(text)
        if offset is not None and wall.year in _YEARS:
            return wall - offset
    raise log.fault(Message("expected a time with its offset, such as 2024-04-01T22:00Z"), row, column, text)


def base_name(name: str) -> str:
    return name.rpartition("/")[2]


def omie_version(name: str) -> int:
    """The `2` of `marginalpdbc_20251127.2`, whatever a collector or a browser added around it."""
    match = re.search(r"\.([0-9]{1,2})(?: ?\([0-9]+\))?(?:\.[A-Za-z]+)*$", base_name(name))
    return int(match[1]) if match else 1


def table_frame(table: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> pl.DataFrame:
    schema = input_tables()[table].stored_schema
    return pl.DataFrame(rows, {name: schema[name] for name in columns}, orient="row")
