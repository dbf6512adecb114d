"""The price indicators of REE's eSIOS, as its API's JSON and as its CSV export."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from cuadre.periods import period_of
from cuadre.readers.model import Piece, PublisherFormat, ReadContext, SourceFile
from cuadre.readers.publishers.documents import is_json_with, json_records, read_json, starts_period
from cuadre.readers.publishers.markets import DAY_AHEAD_QUARTERS_FROM
from cuadre.readers.publishers.quotes import Quote, day_ahead_pieces, quotes_by_day
from cuadre.readers.publishers.remarks import Remarks
from cuadre.readers.publishers.text import folded, head_rows, text_rows
from cuadre.readers.publishers.values import PRICE_PLACES, exact, instant_utc, table_frame

_DAY_AHEAD = "600"
# Scheduled tertiary prices; since December 2024 one price serves both directions.
_TERTIARY_DIRECTIONS = {"676": ("down",), "677": ("up",), "2197": ("up", "down")}
_SPAIN = "3"
_PENINSULA = "8741"
_CSV_COLUMNS = ("id", "geoid", "value", "datetime")


class _Value(NamedTuple):
    indicator: str
    geo_id: str
    text: str
    instant: str
    row: int


def _read_json(source: SourceFile, context: ReadContext) -> Iterator[Piece]:
    remarks = Remarks(source.name, context)
    document = read_json(source, remarks)
    indicator = document.get("indicator") if isinstance(document, dict) else None
    if not isinstance(indicator, dict):
        raise remarks.refusal("expected one eSIOS indicator, with its id and values")
    values = [
        _Value(
            str(indicator.get("id")),
            record.get("geo_id", ""),
            record.get("value", ""),
            record.get("datetime_utc") or record.get("datetime", ""),
            row,
        )
        for row, record in enumerate(json_records(remarks, indicator.get("values"), "values"), 1)
    ]
    yield from _pieces(remarks, values)


def _is_csv_header(cells: list[str]) -> bool:
    return {folded(cell) for cell in cells} >= {*_CSV_COLUMNS, "geoname"}


def _read_csv(source: SourceFile, context: ReadContext) -> Iterator[Piece]:
    remarks = Remarks(source.name, context)
    rows = text_rows(source, remarks)
    start = next(index for index, (_, cells) in enumerate(rows) if _is_csv_header(cells))
    names = [folded(cell) for cell in rows[start][1]]
    places = [names.index(name) for name in _CSV_COLUMNS]
    values = []
    for row, cells in rows[start + 1 :]:
        if len(cells) <= max(places):
            remarks.fault(f"the row is cut short: expected {len(names)} fields", row)
        elif not _is_csv_header(cells):
            indicator, geo_id, text, instant = (cells[place] for place in places)
            values.append(_Value(indicator, geo_id, text, instant, row))
    remarks.raise_faults()
    yield from _pieces(remarks, values)


def _pieces(remarks: Remarks, values: list[_Value]) -> Iterator[Piece]:
    indicators = defaultdict(list)
    for value in values:
        indicators[value.indicator.removesuffix(".0")].append(value)
    if not indicators:
        remarks.note("warning", "not_read", "The indicator has no values.")
    for indicator, of_indicator in indicators.items():
        if indicator == _DAY_AHEAD:
            prices = _spanish_prices(remarks, of_indicator, (_SPAIN,))
            yield from day_ahead_pieces(remarks, _day_ahead_quotes(prices))
        elif indicator in _TERTIARY_DIRECTIONS:
            prices = _spanish_prices(remarks, of_indicator, (_SPAIN, _PENINSULA, ""))
            yield _tertiary_piece(remarks, prices, _TERTIARY_DIRECTIONS[indicator])
        else:
            known = ", ".join([_DAY_AHEAD, *_TERTIARY_DIRECTIONS])
            message = f"Indicator {indicator} is not read; only {known} are."
            remarks.note("warning", "not_read", message, source_row=of_indicator[0].row)


def _spanish_prices(
    remarks: Remarks, values: list[_Value], geo_ids: tuple[str, ...]
) -> list[tuple[datetime, Decimal, int]]:
    spanish = [value for value in values if value.geo_id.removesuffix(".0") in geo_ids]
    if not spanish:
        raise remarks.refusal(f"indicator {values[0].indicator} has no values for Spain (geo_id {_SPAIN})")
    prices = []
    for value in spanish:
        start_utc = instant_utc(remarks, value.instant, value.row, "datetime")
        if not starts_period(start_utc, 15):
            remarks.fault("expected the start of a quarter-hour", value.row, "datetime", value.instant)
        elif value.text:
            prices.append(
                (start_utc, exact(remarks, value.text, PRICE_PLACES, value.row, "value"), value.row)
            )
    days = Counter(period_of(start_utc, 60) for start_utc, _, _ in prices)
    if len(days) > 1 and all(hour == 1 for _, hour in days):
        raise remarks.refusal("the values are by day or longer: download them by the market's own period")
    remarks.raise_faults()
    return prices


def _day_ahead_quotes(prices: list[tuple[datetime, Decimal, int]]) -> Iterator[Quote]:
    has_quarters = any(start_utc.minute for start_utc, _, _ in prices)
    for start_utc, price, row in prices:
        cleared_by_quarters = period_of(start_utc, 15)[0] >= DAY_AHEAD_QUARTERS_FROM
        is_quarter = start_utc.minute or (has_quarters and cleared_by_quarters)
        yield Quote(start_utc, 15 if is_quarter else 60, price, row)


def _tertiary_piece(
    remarks: Remarks, prices: list[tuple[datetime, Decimal, int]], directions: tuple[str, ...]
) -> Piece:
    if len(prices) > 1 and not any(start_utc.minute for start_utc, _, _ in prices):
        raise remarks.refusal("tertiary prices are by quarter-hour, but these values are hourly")
    days = quotes_by_day(remarks, (Quote(start_utc, 15, price, row) for start_utc, price, row in prices))
    rows = [
        ("scheduled", direction, day, period, quote.eur_mwh, quote.row)
        for day, by_minutes in days.items()
        for period, quote in by_minutes[15].items()
        for direction in directions
    ]
    columns = ("kind", "direction", "date", "period", "price_eur_mwh", "source_row")
    return Piece("tertiary_prices", remarks.name, table_frame("tertiary_prices", columns, rows))


INDICATOR_JSON = PublisherFormat(
    "REE indicator (JSON)", lambda source: is_json_with(source, 'indicator"'), _read_json
)
INDICATOR_CSV = PublisherFormat(
    "REE indicator (CSV)", lambda source: any(map(_is_csv_header, head_rows(source))), _read_csv
)
