"""Reads ENTSO-E's price documents: A44, of the day-ahead market, and A85, of imbalances."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import count
from xml.etree.ElementTree import Element

from cuadre.messages import Message, joined, plural
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.documents import (
    SPAIN_EIC,
    is_withdrawn,
    period_at,
    periods_of,
    read_xml,
    text_of,
)
from cuadre.reading.publishers.common.file_log import LEAVE_IT_OUT, FileLog
from cuadre.reading.publishers.common.prices import DAY_AHEAD, Precedence, price_piece
from cuadre.reading.publishers.common.values import PRICE_PLACES, Period, Value, exact

_DAY_AHEAD_CONTRACT = "A01"
_CURVE_WITHOUT_REPEATS = "A03"
_IMBALANCE_PRICE, _CATEGORY = "imbalance_Price.amount", "imbalance_Price.category"
# An excess balance is long, and an insufficient one short. With no category, one price serves both.
_CATEGORIES = {"up": "A04", "down": "A05"}
_FINAL = "A02"
_AREAS = ("area_Domain.mRID", "controlArea_Domain.mRID")


def read_day_ahead(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    header, all_series = _document(source, log, "A44", Message("expected ENTSO-E's price document, A44"))
    if not is_withdrawn(log, header):
        quotes = _spanish_quotes(
            log, all_series, _why_not_day_ahead, "price.amount", Message("day-ahead prices")
        )
        yield price_piece(log, DAY_AHEAD, None, (quote for _, quote in quotes))


def read_imbalance(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    header, all_series = _document(
        source, log, "A85", Message("expected ENTSO-E's imbalance price document, A85")
    )

    def why_not_read(series: Element) -> Message | None:
        areas = (text_of(element, path) for element in (series, header) for path in _AREAS)
        area = next(filter(None, areas), Message("that the document does not name"))
        foreign = Message("of the area {area}", area=area)
        return _why_not_euros(series) if area == SPAIN_EIC else foreign

    # A withdrawn document has no prices, and still takes the place of its earlier revisions.
    is_void = is_withdrawn(log, header)
    subject = Message("imbalance prices")
    quotes = [] if is_void else _spanish_quotes(log, all_series, why_not_read, _IMBALANCE_PRICE, subject)
    for category, quote in quotes:
        if category not in (*_CATEGORIES.values(), ""):
            raise log.fault(Message("expected A04 (long) or A05 (short)"), quote.row, _CATEGORY, category)
    is_final = is_void or text_of(header, "docStatus/value") == _FINAL
    version = is_final * 2**31 + (parse_whole(text_of(header, "revisionNumber")) or 1)
    mrid, start = text_of(header, "mRID"), text_of(header, "period.timeInterval/start")
    for direction, code in _CATEGORIES.items():
        own = (quote for category, quote in quotes if category in (code, ""))
        yield price_piece(log, "imbalance", direction, own, Precedence.ENTSOE, version, mrid and mrid + start)


def _document(
    source: SourceFile, log: FileLog, code: str, problem: Message
) -> tuple[Element, Iterator[Element]]:
    header, all_series = read_xml(source, log, "TimeSeries")
    if (document_type := text_of(header, "type")) != code:
        raise log.fault(problem, column="type", value=document_type, remedy=LEAVE_IT_OUT)
    return header, all_series


def _spanish_quotes(
    log: FileLog,
    all_series: Iterator[Element],
    why_not_read: Callable[[Element], Message | None],
    price_tag: str,
    subject: Message,
) -> list[tuple[str, Value]]:
    """Each with its category, which only an imbalance price has."""
    quotes: list[tuple[str, Value]] = []
    passed_over: Counter[Message] = Counter()
    rows = count(1)
    for series in all_series:
        numbers = {point: next(rows) for point in series.iter("Point")}
        if reason := why_not_read(series):
            passed_over[reason] += 1
        else:
            quotes += _quotes(log, series, numbers, price_tag)
    counted = (
        plural("{count} series {of}", "{count} series {of}", count=n, of=of) for of, n in passed_over.items()
    )
    reasons = joined("; ", counted)
    if not quotes:
        problem = Message(
            "the document has no {subject} for Spain ({reasons})",
            subject=subject,
            reasons=reasons or Message("no series"),
        )
        raise log.fault(problem, remedy=Message("Download it for the area {area}", area=SPAIN_EIC))
    if passed_over:
        message = Message(
            "Only Spain's {subject} are read. Passed over: {reasons}.", subject=subject, reasons=reasons
        )
        log.note("info", "not_read", message)
    return quotes


def _why_not_day_ahead(series: Element) -> Message | None:
    if (zone := text_of(series, "in_Domain.mRID")) != SPAIN_EIC:
        return Message("of the bidding zone {zone}", zone=zone)
    if (contract := text_of(series, "contract_MarketAgreement.type")) not in ("", _DAY_AHEAD_CONTRACT):
        return Message("of contract type {contract}", contract=contract)
    return _why_not_euros(series)


def _why_not_euros(series: Element) -> Message | None:
    currency = text_of(series, "currency_Unit.name") or "EUR"
    measure = text_of(series, "price_Measure_Unit.name") or "MWH"
    other = Message("in {currency}/{measure}", currency=currency, measure=measure)
    return None if (currency, measure) == ("EUR", "MWH") else other


def _quotes(
    log: FileLog, series: Element, rows: dict[Element, int], price_tag: str
) -> Iterator[tuple[str, Value]]:
    fills_forward = text_of(series, "curveType") == _CURVE_WITHOUT_REPEATS
    for period in series.iterfind("Period"):
        points = period.findall("Point")
        if not points:
            continue
        periods = periods_of(log, period, rows[points[0]])
        curves: dict[str, dict[Period, Value]] = defaultdict(dict)
        for point in points:
            when = period_at(log, periods, text_of(point, "position"), rows[point])
            text = text_of(point, price_tag)
            category = text_of(point, _CATEGORY) or text_of(series, _CATEGORY)
            price = exact(log, text, PRICE_PLACES, rows[point], price_tag)
            curves[category][when] = Value(when, price, rows[point], text)
            yield category, curves[category][when]
        for category, given in curves.items() if fills_forward else ():
            last = None
            for when in periods:
                if last := given.get(when, last):
                    yield category, last._replace(period=when)
