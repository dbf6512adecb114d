"""Day-ahead prices that come with instants in place of periods, as ENTSO-E's and REE's do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from cuadre.periods import period_of, periods_in_day
from cuadre.readers.model import Piece
from cuadre.readers.publishers.markets import DAY_AHEAD_QUARTERS_FROM
from cuadre.readers.publishers.omie_prices import PRICE_COLUMNS
from cuadre.readers.publishers.remarks import Remarks
from cuadre.readers.publishers.values import table_frame


class Quote(NamedTuple):
    start_utc: datetime
    minutes: int
    eur_mwh: Decimal
    row: int


def quotes_by_day(remarks: Remarks, quotes: Iterable[Quote]) -> dict[date, dict[int, dict[int, Quote]]]:
    """By day, then by minutes, then by period. Series that overlap count once, and must agree."""
    days: dict[date, dict[int, dict[int, Quote]]] = defaultdict(lambda: defaultdict(dict))
    for quote in quotes:
        day, period = period_of(quote.start_utc, quote.minutes)
        _keep(remarks, days[day][quote.minutes], day, period, quote)
    remarks.raise_faults()
    return days


def day_ahead_pieces(remarks: Remarks, quotes: Iterable[Quote]) -> Iterator[Piece]:
    rows = []
    for day, by_minutes in quotes_by_day(remarks, quotes).items():
        minutes, prices = _as_the_market_cleared(remarks, day, by_minutes[60], by_minutes[15])
        expected = range(1, periods_in_day(day, minutes) + 1)
        remarks.note_absent_periods(day, prices, expected, "It has no price unless another file gives one.")
        rows += [("day_ahead", day, n, minutes, quote.eur_mwh, quote.row) for n, quote in prices.items()]
    remarks.raise_faults()
    yield Piece("prices", remarks.name, table_frame("prices", PRICE_COLUMNS, rows))


def _as_the_market_cleared(
    remarks: Remarks, day: date, hours: dict[int, Quote], quarters: dict[int, Quote]
) -> tuple[int, dict[int, Quote]]:
    if day < DAY_AHEAD_QUARTERS_FROM:
        # Some downloads repeat an hour's price in its four quarters.
        for quarter, quote in quarters.items():
            _keep(remarks, hours, day, (quarter + 3) // 4, quote)
        return 60, hours
    if not quarters:
        problem = (
            f"{day} cleared by quarter-hours, but the file has hourly values: download it by quarter-hour"
        )
        raise remarks.refusal(problem, next(iter(hours.values())).row)
    if hours:
        message = f"The hourly prices of {day} are not read: the market cleared by quarter-hours."
        remarks.note("info", "not_read", message, delivery_date=day)
    return 15, quarters


def _keep(remarks: Remarks, kept: dict[int, Quote], day: date, period: int, quote: Quote) -> None:
    first = kept.setdefault(period, quote)
    if first.eur_mwh != quote.eur_mwh:
        problem = f"row {first.row} gives {first.eur_mwh} for the same period, {period} of {day}"
        remarks.fault(problem, quote.row, "price", str(quote.eur_mwh))
