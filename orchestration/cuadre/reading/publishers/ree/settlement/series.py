"""Parses the two layouts of REE's series: a row for each quarter-hour, or a row of hours for each day."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from cuadre.core.periods import periods_in_day
from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_number, parse_whole
from cuadre.reading.publishers.common.markets import MOST_HOURS
from cuadre.reading.publishers.common.values import Period, Value, written_day
from cuadre.reading.publishers.ree.settlement.member import FINEST_PLACES, Member

_WEEKDAYS = "LMXJVSD"


def period_in(
    member: Member, row: int, day_text: str, hour_text: str, quarter_text: str | None = None
) -> Period | None:
    """Hours count as they elapse from midnight. Without a quarter, the period is the hour."""
    if (day := member.day(day_text, row)) is None:
        return None
    hour, hours = parse_whole(hour_text), periods_in_day(day, 60)
    if hour is None or not 1 <= hour <= hours:
        problem = Message("expected 1 to {hours}, the hours of {day}", hours=hours, day=day)
        member.log.fault(problem, row, Message("hour"), hour_text)
    elif quarter_text is None:
        return Period(day, hour, 60)
    elif (quarter := parse_whole(quarter_text)) is None or not 1 <= quarter <= 4:
        member.log.fault(Message("expected 1 to {last}", last=4), row, Message("quarter-hour"), quarter_text)
    else:
        return Period(day, 4 * (hour - 1) + quarter, 15)
    return None


def quarterly_values(member: Member, places: int) -> Iterator[Value]:
    """An empty cell gives no value."""
    seen: dict[Period, int] = {}
    for row, (day, hour, quarter, text) in member.rows(Message("date;hour;quarter;value"), needed=3):
        if text and (period := period_in(member, row, day, hour, quarter)):
            if seen.setdefault(period, row) != row:
                problem = Message("row {row} is of the same quarter-hour", row=seen[period])
                member.log.fault(problem, row, value=f"{day};{hour};{quarter}")
            yield Value(period, member.figure(text, row, Message("value"), places) or Decimal(0), row, text)


def hourly_values(member: Member, places: int) -> Iterator[Value]:
    """A row begins like `X 01`, so only the file's name says the month."""
    first_day = member.name.first_day
    if first_day is None:
        name = f"C2_{member.kind}_20251001_20251031"
        remedy = Message("Give it REE's own name, such as {name}", name=name)
        problem = Message("only the file's name says its month, and this one does not")
        raise member.log.fault(problem, remedy=remedy)
    seen: dict[date, int] = {}
    for row, (label, *cells) in member.body:
        match = re.fullmatch(rf"([{_WEEKDAYS}])\s*([0-9]{{1,2}})", label)
        day = match and written_day(f"{first_day:%Y-%m}-{match[2]}")
        if not match or not day or _WEEKDAYS[day.weekday()] != match[1]:
            example = f"{_WEEKDAYS[first_day.weekday()]} {first_day:%d}"
            problem = Message(
                "expected a weekday and day of {month:%Y-%m}, such as {example}",
                month=first_day,
                example=example,
            )
            member.log.fault(problem, row, Message("day"), label)
        elif seen.setdefault(day, row) != row:
            problem = Message("row {row} is of the same day", row=seen[day])
            member.log.fault(problem, row, Message("day"), label)
        else:
            yield from values_of_a_day(member, row, day, cells, places)


def values_of_a_day(
    member: Member, row: int, day: date, cells: list[str], places: int = FINEST_PLACES
) -> Iterator[Value]:
    hours = periods_in_day(day, 60)
    for hour, text in enumerate(cells, 1):
        if text and hour <= hours:
            figure = member.figure(text, row, Message("hour {hour}", hour=hour), places) or Decimal(0)
            yield Value(Period(day, hour, 60), figure, row, text)
        elif text and (parse_number(text) != 0 or hour > MOST_HOURS):
            problem = Message("{day} has only {hours} hours", day=day, hours=hours)
            member.log.fault(problem, row, Message("hour {hour}", hour=hour), text)
