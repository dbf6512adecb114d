"""Months, delivery days and periods of Europe/Madrid. Instants are naive datetimes in UTC."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from cuadre.errors import UsageError
from cuadre.messages import Message

TIME_ZONE = "Europe/Madrid"
MADRID = ZoneInfo(TIME_ZONE)


def day_start_utc(day: date) -> datetime:
    return datetime.combine(day, time(), MADRID).astimezone(UTC).replace(tzinfo=None)


def local_time(instant_utc: datetime) -> datetime:
    return instant_utc.replace(tzinfo=UTC).astimezone(MADRID).replace(tzinfo=None)


def periods_in_day(day: date, minutes: int) -> int:
    return (day_start_utc(day + timedelta(days=1)) - day_start_utc(day)) // timedelta(minutes=minutes)


def period_start_utc(day: date, period: int, minutes: int) -> datetime:
    return day_start_utc(day) + timedelta(minutes=(period - 1) * minutes)


def period_of(instant_utc: datetime, minutes: int) -> tuple[date, int]:
    """The delivery day and the period that hold an instant."""
    day = local_time(instant_utc).date()
    return day, (instant_utc - day_start_utc(day)) // timedelta(minutes=minutes) + 1


@dataclass(frozen=True, order=True)
class Month:
    year: int
    number: int

    @classmethod
    def parse(cls, text: str) -> "Month":
        match = re.fullmatch(r"((?:19|20)[0-9]{2})-(0[1-9]|1[0-2])", text)
        if match is None:
            raise UsageError(Message("{text!r} is not a month: write YYYY-MM, such as 2024-04", text=text))
        return cls(int(match[1]), int(match[2]))

    @classmethod
    def parse_range(cls, text: str) -> list["Month"]:
        """One month, or all those of a range such as 2024-01..2024-12."""
        start, dots, end = text.partition("..")
        months, last = [cls.parse(start)], cls.parse(end if dots else start)
        if last < months[0]:
            raise UsageError(Message("the range {text} ends before it starts", text=text))
        while months[-1] < last:
            months.append(months[-1].shifted(1))
        return months

    def __str__(self) -> str:
        return f"{self.year:04d}-{self.number:02d}"

    def shifted(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return Month(year, index + 1)

    @property
    def first_day(self) -> date:
        return date(self.year, self.number, 1)

    @property
    def last_day(self) -> date:
        return self.shifted(1).first_day - timedelta(days=1)

    @property
    def days(self) -> list[date]:
        return [self.first_day + timedelta(days=offset) for offset in range(self.last_day.day)]

    @property
    def start_utc(self) -> datetime:
        return day_start_utc(self.first_day)

    @property
    def end_utc(self) -> datetime:
        """The first instant after the month."""
        return self.shifted(1).start_utc
