"""April 2024 as hours and quarter-hours counted from zero. No clock change falls in it."""

from datetime import date, datetime, timedelta, timezone

START = datetime(2024, 4, 1, tzinfo=timezone(timedelta(hours=2)))
DAYS = range(1, 31)
HOURS = range(24 * len(DAYS))
QUARTERS = range(4 * len(HOURS))
QUARTER_SECONDS = 900


def hours(day: int, first_period: int = 1, last_period: int = 24) -> range:
    """The hours of a day between two hourly periods, both included."""
    return range(24 * (day - 1) + first_period - 1, 24 * (day - 1) + last_period)


def quarter_at(day: int, period: int) -> int:
    return 96 * (day - 1) + period - 1


def quarters_of(span: range) -> range:
    return range(4 * span.start, 4 * span.stop)


def day_of(hour: int) -> int:
    return hour // 24 + 1


def date_of(day: int) -> date:
    return START.date().replace(day=day)


def hourly(hour: int) -> dict[str, object]:
    return {"date": date_of(day_of(hour)), "period": hour % 24 + 1}


def quarterly(quarter: int) -> dict[str, object]:
    return {"date": date_of(day_of(quarter // 4)), "period": quarter % 96 + 1}


def instant(hour: int = 0, minutes: int = 0, seconds: int = 0) -> str:
    return (START + timedelta(hours=hour, minutes=minutes, seconds=seconds)).isoformat()


def eve(day: int, clock_hour: int, minutes: int) -> str:
    """A time on the day before a delivery day."""
    return instant(24 * (day - 2) + clock_hour, minutes)
