"""Works out a file's period length from the day on which its market went to quarter-hours."""

from datetime import date

from cuadre.core.periods import periods_in_day
from cuadre.messages import Message
from cuadre.reading.files.report import day_length
from cuadre.reading.publishers.common.file_log import FileLog, spans
from cuadre.reading.tables.resolution import QUARTER_HOURLY_MARKET_FROM

DAY_AHEAD_QUARTERS_FROM = QUARTER_HOURLY_MARKET_FROM
INTRADAY_QUARTERS_FROM = date(2025, 3, 19)
BALANCING_QUARTERS_FROM = date(2022, 5, 24)
IMBALANCE_QUARTERS_FROM = date(2024, 12, 1)
QUARTERS_FROM = {"day_ahead": DAY_AHEAD_QUARTERS_FROM, "imbalance": IMBALANCE_QUARTERS_FROM}
MOST_HOURS = 25


def period_minutes(day: date, last_period: int, quarters_from: date = DAY_AHEAD_QUARTERS_FROM) -> int:
    return 15 if day >= quarters_from or last_period > MOST_HOURS else 60


def require_whole_day(log: FileLog, day: date, periods: list[int], minutes: int) -> None:
    expected = range(1, periods_in_day(day, minutes) + 1)
    if sorted(periods) == list(expected):
        return
    length = day_length(day, minutes)
    if absent := sorted(set(expected) - set(periods)):
        raise log.fault(
            Message("{length}, but the file lacks period {periods}", length=length, periods=spans(absent))
        )
    surplus = sorted({period for period in periods if period not in expected or periods.count(period) > 1})
    problem = Message(
        "{length}, but the file has {count}: period {periods} is surplus",
        length=length,
        count=len(periods),
        periods=spans(surplus),
    )
    raise log.fault(problem)
