"""Reads the price indicators of REE's eSIOS, from its API's JSON and from its CSV export."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.grids.words import plain_words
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
from cuadre.reading.publishers.common.text import head_rows, text_rows
from cuadre.reading.publishers.common.values import (
    PRICE_PLACES,
    Period,
    Value,
    exact,
    instant_utc,
)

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


class _Record(NamedTuple):
    indicator: str
    geo_id: str
    text: str
    instant: str
    row: int


def read_json(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    document = parsed_json(source, log)
    indicator = document.get("indicator") if isinstance(document, dict) else None
    if not isinstance(indicator, dict):
        raise log.refusal("expected one eSIOS indicator, with its id and values")
    values = [
        _Record(
            str(indicator.get("id")),
            record.get("geo_id", ""),
            record.get("value", ""),
            record.get("datetime_utc") or record.get("datetime", ""),
            row,
        )
        for row, record in enumerate(json_records(log, indicator.get("values"), "values"), 1)
    ]
    yield from _pieces(log, values)


def _is_csv_header(cells: list[str]) -> bool:
    return {plain_words(cell) for cell in cells} >= {*_CSV_COLUMNS, "geoname"}


def read_csv(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    rows = text_rows(source, log)
    start = next(index for index, (_, cells) in enumerate(rows) if _is_csv_header(cells))
    names = [plain_words(cell) for cell in rows[start][1]]
    places = [names.index(name) for name in _CSV_COLUMNS]
    values = []
    for row, cells in rows[start + 1 :]:
        if len(cells) <= max(places):
            log.fault(f"the row is cut short: expected {len(names)} fields", row)
        elif not _is_csv_header(cells):
            indicator, geo_id, text, instant = (cells[place] for place in places)
            values.append(_Record(indicator, geo_id, text, instant, row))
    log.raise_faults()
    yield from _pieces(log, values)


def _pieces(log: FileLog, values: list[_Record]) -> Iterator[Piece]:
    indicators = defaultdict(list)
    for value in values:
        indicators[value.indicator.removesuffix(".0")].append(value)
    if not indicators:
        log.note("warning", "not_read", "The indicator has no values.")
    for indicator, of_indicator in indicators.items():
        if indicator not in _PRICES:
            message = f"Indicator {indicator} is not read; only {', '.join(_PRICES)} are."
            log.note("warning", "not_read", message, source_row=of_indicator[0].row)
            continue
        product, precedence, directions = _PRICES[indicator]
        geo_ids = (_SPAIN,) if product == DAY_AHEAD else _SYSTEM
        quotes = _spanish_quotes(log, of_indicator, geo_ids, quarters_from(product))
        for direction in directions:
            yield price_piece(log, product, direction, quotes, precedence)
        if indicator == _DOWNWARD_CAPACITY:
            of_both = (quote for quote in quotes if quote.period.day < _TWO_CAPACITY_PRICES_FROM)
            yield price_piece(log, product, "up", of_both, precedence)


def _spanish_quotes(
    log: FileLog, values: list[_Record], geo_ids: tuple[str, ...], first_quarterly_day: date
) -> list[Value]:
    spanish = [value for value in values if value.geo_id.removesuffix(".0") in geo_ids]
    if not spanish:
        problem = f"indicator {values[0].indicator} has no values for Spain (geo_id {_SPAIN})"
        raise log.refusal(problem, remedy="Download it for Spain")
    days = defaultdict(list)
    for value in spanish:
        start_utc = instant_utc(log, value.instant, value.row, "datetime")
        if not starts_period(start_utc, 15):
            log.fault("expected the start of a quarter-hour", value.row, "datetime", value.instant)
        elif value.text:
            price = exact(log, value.text, PRICE_PLACES, value.row, "value")
            period = Period.at(start_utc, 15)
            days[period.day].append(Value(period, price, value.row, value.text))
    quotes = [quote for of_day in days.values() for quote in of_day]
    if len(days) > 1 and all(quote.period.number <= 4 for quote in quotes):
        problem = "the values are by day or longer, so they are sums or means"
        raise log.refusal(problem, remedy="Download them by the market's own period")
    log.raise_faults()
    # The file does not say how long its periods are. A lone value, such as the one that ends a download,
    # is as long as the others; a day of several that all start on the hour is hourly.
    has_quarters = any(quote.period.number % 4 != 1 for quote in quotes)
    for day, of_day in days.items():
        is_on_the_hour = all(quote.period.number % 4 == 1 for quote in of_day)
        is_sparse = has_quarters and day >= first_quarterly_day and len(of_day) < _MOST_OF_A_DAY_IN_HOURS
        if is_on_the_hour and not is_sparse and (len(quotes) > 1 or day < first_quarterly_day):
            days[day] = [
                quote._replace(period=Period(day, quote.period.number // 4 + 1, 60)) for quote in of_day
            ]
    return [quote for of_day in days.values() for quote in of_day]


def is_csv(source: SourceFile) -> bool:
    return any(map(_is_csv_header, head_rows(source)))


def is_json(source: SourceFile) -> bool:
    return is_json_with(source, 'indicator"')
