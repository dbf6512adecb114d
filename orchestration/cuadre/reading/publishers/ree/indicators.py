"""Reads the price indicators of REE's eSIOS, from its API's JSON and from its CSV export."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from cuadre.messages import Message
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.grids.words import folded
from cuadre.reading.publishers.common.documents import is_json_with, json_records, parsed_json, starts_period
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.markets import BALANCING_QUARTERS_FROM
from cuadre.reading.publishers.common.prices import (
    DAY_AHEAD,
    TERTIARY,
    Precedence,
    price_piece,
    quarters_from,
)
from cuadre.reading.publishers.common.text import Record, csv_records, head_rows
from cuadre.reading.publishers.common.values import PRICE_PLACES, Period, Value, exact, instant_utc

# Each indicator's product, its precedence, and the directions in which it holds.
_PRICES: dict[str, tuple[str, Precedence, tuple[str | None, ...]]] = {
    "600": (DAY_AHEAD, Precedence.NONE, (None,)),
    "634": ("secondary_capacity", Precedence.PROVISIONAL_INDICATOR, ("down",)),
    "676": (TERTIARY, Precedence.NONE, ("down",)),
    "677": (TERTIARY, Precedence.NONE, ("up",)),
    "682": ("secondary_energy", Precedence.PROVISIONAL_INDICATOR, ("up",)),
    "683": ("secondary_energy", Precedence.PROVISIONAL_INDICATOR, ("down",)),
    "686": ("imbalance", Precedence.PROVISIONAL_INDICATOR, ("up",)),
    "687": ("imbalance", Precedence.PROVISIONAL_INDICATOR, ("down",)),
    "763": ("imbalance", Precedence.SETTLED_INDICATOR, ("up",)),
    "764": ("imbalance", Precedence.SETTLED_INDICATOR, ("down",)),
    "1782": ("rr", Precedence.PROVISIONAL_INDICATOR, (None,)),
    "2130": ("secondary_capacity", Precedence.PROVISIONAL_INDICATOR, ("up",)),
    "2197": (TERTIARY, Precedence.NONE, ("up", "down")),
}
_DOWNWARD_CAPACITY = "634"
# Until then that indicator was the one price of secondary capacity, up and down.
_TWO_CAPACITY_PRICES_FROM = date(2024, 11, 20)
_SPAIN = "3"
# Spain, the peninsula, or no place at all.
_SYSTEM = (_SPAIN, "8741", "")
_MOST_OF_A_DAY_IN_HOURS = 12
_CSV_COLUMNS = ("id", "geoid", "value", "datetime")


class Use(NamedTuple):
    """The days on which a settlement needs an indicator."""

    first_day: date
    last_day: date = date.max
    needs_month_before: bool = False


_ONE_TERTIARY_PRICE_FROM = date(2024, 12, 10)
INDICATORS_IN_USE = {
    **dict.fromkeys(("686", "687", "763", "764"), Use(date(2022, 4, 1))),
    "1782": Use(date(2020, 3, 3), date(2025, 12, 30)),
    **dict.fromkeys(("682", "683", _DOWNWARD_CAPACITY), Use(date.min)),
    "2130": Use(_TWO_CAPACITY_PRICES_FROM),
    **dict.fromkeys(("676", "677"), Use(BALANCING_QUARTERS_FROM, _ONE_TERTIARY_PRICE_FROM, True)),
    "2197": Use(_ONE_TERTIARY_PRICE_FROM, needs_month_before=True),
}


def read_json(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    document = parsed_json(source, log)
    indicator = document.get("indicator") if isinstance(document, dict) else None
    if not isinstance(indicator, dict):
        raise log.fault(Message("expected one eSIOS indicator, with its id and values"))
    records = json_records(log, indicator.get("values"), Message("values"))
    yield from _pieces(log, ((row, record | {"id": str(indicator.get("id"))}) for row, record in records))


def _is_csv_header(cells: list[str]) -> bool:
    return {folded(cell) for cell in cells} >= {*_CSV_COLUMNS, "geoname"}


def read_csv(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    yield from _pieces(log, csv_records(source, log, _is_csv_header, _CSV_COLUMNS))


def _pieces(log: FileLog, records: Iterable[Record]) -> Iterator[Piece]:
    indicators = defaultdict(list)
    for row, record in records:
        indicators[record["id"].removesuffix(".0")].append((row, record))
    if not indicators:
        log.note("warning", "not_read", Message("The indicator has no values."))
    for indicator, of_indicator in indicators.items():
        if indicator not in _PRICES:
            message = Message(
                "Indicator {indicator} is not read; only {known} are.",
                indicator=indicator,
                known=", ".join(_PRICES),
            )
            log.note("warning", "not_read", message, source_row=of_indicator[0][0])
            continue
        product, precedence, directions = _PRICES[indicator]
        quotes = _spanish_quotes(log, indicator, product, of_indicator)
        for direction in directions:
            yield price_piece(log, product, direction, quotes, precedence)
        if indicator == _DOWNWARD_CAPACITY:
            of_both = (quote for quote in quotes if quote.period.day < _TWO_CAPACITY_PRICES_FROM)
            yield price_piece(log, product, "up", of_both, precedence)


def _spanish_quotes(log: FileLog, indicator: str, product: str, records: list[Record]) -> list[Value]:
    places = (_SPAIN,) if product == DAY_AHEAD else _SYSTEM
    records = [(row, each) for row, each in records if each.get("geoid", "").removesuffix(".0") in places]
    if not records:
        problem = Message(
            "indicator {indicator} has no values for Spain (geo_id {geo_id})",
            indicator=indicator,
            geo_id=_SPAIN,
        )
        raise log.fault(problem, remedy=Message("Download it for Spain"))
    days = defaultdict(list)
    for row, record in records:
        instant = record.get("datetimeutc") or record.get("datetime", "")
        if not starts_period(start_utc := instant_utc(log, instant, row, "datetime"), 15):
            log.fault(Message("expected the start of a quarter-hour"), row, "datetime", instant)
        elif text := record.get("value"):
            period = Period.at(start_utc, 15)
            days[period.day].append(Value(period, exact(log, text, PRICE_PLACES, row, "value"), row, text))
    quotes = [quote for of_day in days.values() for quote in of_day]
    if len(days) > 1 and all(quote.period.number <= 4 for quote in quotes):
        problem = Message("the values are by day or longer, so they are sums or means")
        raise log.fault(problem, remedy=Message("Download them by the market's own period"))
    log.raise_faults()
    # The file does not say how long its periods are. A lone value, such as the one that ends a download,
    # is as long as the others; a day of several that all start on the hour is hourly.
    has_quarters = any(quote.period.number % 4 != 1 for quote in quotes)
    for day, of_day in days.items():
        is_on_the_hour = all(quote.period.number % 4 == 1 for quote in of_day)
        is_sparse = has_quarters and day >= quarters_from(product) and len(of_day) < _MOST_OF_A_DAY_IN_HOURS
        if is_on_the_hour and not is_sparse and (len(quotes) > 1 or day < quarters_from(product)):
            days[day] = [
                quote._replace(period=Period(day, quote.period.number // 4 + 1, 60)) for quote in of_day
            ]
    return [quote for of_day in days.values() for quote in of_day]


def is_csv(source: SourceFile) -> bool:
    return any(map(_is_csv_header, head_rows(source)))


def is_json(source: SourceFile) -> bool:
    return is_json_with(source, 'indicator"')
