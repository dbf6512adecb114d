"""Reads the lists in `liquicomun`: the segments, the calendar of runs, and the non-working days."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.values import day_of, written_day
from cuadre.reading.publishers.ree.settlement.member import Member

_CALENDAR_LAYOUT = Message("year;month;run;advance;claims;closing;invoice;payment")
_CALENDAR_DATES = ("advance_date", "claims_date", "closing_date", "invoice_date", "payment_date")
# These lists are not about the run's month, so the one issued last counts, whatever its run.
_ANY_RUN = ""


def read_segments(member: Member) -> Iterator[Piece]:
    # A description may hold the separator itself.
    rows = {code: (code, "; ".join(filter(None, words)), row) for row, (code, *words) in member.body}
    described = [cells for cells in rows.values() if all(cells)]
    yield member.part("segments", {"segment": pl.String, "description": pl.String}, described, _ANY_RUN)


def read_calendar(member: Member) -> Iterator[Piece]:
    rows = []
    for row, (year, month, run, *texts) in member.rows(_CALENDAR_LAYOUT, needed=4):
        first_day, run_number = day_of(year, month, "1"), parse_whole(run.lstrip("AC"))
        if first_day is None or run_number is None or run_number < 1:
            problem = Message("expected a year, a month and a run's number")
            member.log.fault(problem, row, value=f"{year};{month};{run}")
        else:
            days = (_date(member, text, row, name) for text, name in zip(texts, _CALENDAR_DATES, strict=True))
            rows.append((f"{first_day:%Y-%m}", run_number, *days, row))
    schema = {"settled_month": pl.String, "run_number": pl.Int32} | dict.fromkeys(_CALENDAR_DATES, pl.Date)
    yield member.part("settlement_calendar", schema, rows, _ANY_RUN)


def read_non_working_days(member: Member) -> Iterator[Piece]:
    rows = [(_date(member, text, row, Message("date")), row) for row, (text,) in member.rows(Message("date"))]
    yield member.part("non_working_days", {"non_working_day": pl.Date}, rows, _ANY_RUN)


def _date(member: Member, text: str, row: int, column: str) -> date | None:
    day = written_day(text)
    if text and day is None:
        member.log.fault(Message("expected a date as DD/MM/YYYY"), row, column, text)
    return day
