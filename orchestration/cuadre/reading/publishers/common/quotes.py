"""Sorts ENTSO-E's and REE's prices by day, at the length of period for which they were set."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from cuadre.core.periods import periods_in_day
from cuadre.errors import InputError
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.markets import DAY_AHEAD_QUARTERS_FROM, MOST_HOURS
from cuadre.reading.publishers.common.values import PRICE_COLUMNS, Value, table_frame


def quotes_by_day(log: FileLog, quotes: Iterable[Value]) -> dict[date, dict[int, dict[int, Value]]]:
    """By day, then by minutes, then by period. Series that overlap count once, and must agree."""
    days: dict[date, dict[int, dict[int, Value]]] = defaultdict(lambda: defaultdict(dict))
    for quote in quotes:
        day, period, minutes = quote.period
        _keep(log, days[day][minutes], period, quote)
    log.raise_faults()
    return days


def day_ahead_pieces(log: FileLog, quotes: Iterable[Value]) -> Iterator[Piece]:
    rows = []
    for day, by_minutes in quotes_by_day(log, quotes).items():
        minutes, prices = _as_the_market_cleared(log, day, by_minutes[60], by_minutes[15])
        prices = without_merged_hour(log, day, minutes, prices)
        log.note_absent_periods(day, minutes, prices, "It has no price unless another file gives one.")
        rows += [("day_ahead", day, n, minutes, quote.figure, quote.row) for n, quote in prices.items()]
    log.raise_faults()
    yield Piece("prices", log.name, table_frame("prices", PRICE_COLUMNS, rows))


def _as_the_market_cleared(
    log: FileLog, day: date, hours: dict[int, Value], quarters: dict[int, Value]
) -> tuple[int, dict[int, Value]]:
    if day < DAY_AHEAD_QUARTERS_FROM:
        # Some downloads repeat an hour's price in its four quarters.
        for quarter, quote in quarters.items():
            _keep(log, hours, (quarter + 3) // 4, quote)
        return 60, hours
    if not quarters:
        raise hourly_refusal(log, hours)
    if hours:
        message = f"The hourly prices of {day} are not read: the market cleared by quarter-hours."
        log.note("info", "not_read", message, delivery_date=day)
    return 15, quarters


def without_merged_hour(log: FileLog, day: date, minutes: int, prices: dict[int, Value]) -> dict[int, Value]:
    """On the day that has 02:00 twice, an export may give one value for it: the sum of both hours."""
    per_hour = 60 // minutes
    given = {(period - 1) // per_hour for period in prices}
    if periods_in_day(day, 60) != MOST_HOURS or given & {1, 2, 3, 4} not in ({1, 2, 4}, {1, 3, 4}):
        return prices
    message = (
        f"{day} has the hour from 02:00 twice, but the file gives it once, and that value may be the sum of "
        "both. Neither hour has a price unless another file gives one."
    )
    log.note("warning", "repeated_hour_given_once", message, delivery_date=day)
    return {period: quote for period, quote in prices.items() if (period - 1) // per_hour not in (2, 3)}


def hourly_refusal(log: FileLog, hours: dict[int, Value]) -> InputError:
    quote = next(iter(hours.values()))
    problem = (
        f"this price was set for each quarter-hour on {quote.period.day}, but the file has hourly values. "
        "An hourly sum or mean is not a price"
    )
    return log.refusal(problem, quote.row, "price", quote.as_typed, "Download it again by quarter-hour")


def _keep(log: FileLog, kept: dict[int, Value], period: int, quote: Value) -> None:
    first = kept.setdefault(period, quote)
    if first.figure != quote.figure:
        problem = (
            f"row {first.row} gives {first.as_typed} for the same period, {period} of {quote.period.day}"
        )
        log.fault(problem, quote.row, "price", quote.as_typed)
