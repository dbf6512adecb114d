"""ENTSO-E's price document, type A44."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from xml.etree.ElementTree import Element

from cuadre.readers.model import Piece, PublisherFormat, ReadContext, SourceFile
from cuadre.readers.publishers.documents import SPAIN_EIC, Span, read_xml, root_name, text_of
from cuadre.readers.publishers.quotes import Quote, day_ahead_pieces
from cuadre.readers.publishers.remarks import Remarks
from cuadre.readers.publishers.values import PRICE_PLACES, exact

_DAY_AHEAD_CONTRACT = "A01"
_CURVE_WITHOUT_REPEATS = "A03"


def _read(source: SourceFile, context: ReadContext) -> Iterator[Piece]:
    remarks = Remarks(source.name, context)
    header, all_series = read_xml(source, remarks, "TimeSeries")
    if (document_type := text_of(header, "type")) != "A44":
        raise remarks.refusal("expected ENTSO-E's price document, A44", column="type", value=document_type)
    quotes: list[Quote] = []
    passed_over: Counter[str] = Counter()
    rows = count(1)
    for series in all_series:
        numbers = {point: next(rows) for point in series.iter("Point")}
        if reason := _why_not_read(series):
            passed_over[reason] += 1
        else:
            quotes += _quotes(remarks, series, numbers)
    reasons = "; ".join(f"{number} {reason}" for reason, number in passed_over.items())
    if not quotes:
        raise remarks.refusal(f"the document has no day-ahead price for Spain ({reasons or 'no series'})")
    if passed_over:
        remarks.note("info", "not_read", f"Only Spain's day-ahead prices are read. Passed over: {reasons}.")
    yield from day_ahead_pieces(remarks, quotes)


def _why_not_read(series: Element) -> str | None:
    if (zone := text_of(series, "in_Domain.mRID")) != SPAIN_EIC:
        return f"series of the bidding zone {zone}"
    if (contract := text_of(series, "contract_MarketAgreement.type")) not in ("", _DAY_AHEAD_CONTRACT):
        return f"series of contract type {contract}"
    currency = text_of(series, "currency_Unit.name") or "EUR"
    measure = text_of(series, "price_Measure_Unit.name") or "MWH"
    return None if (currency, measure) == ("EUR", "MWH") else f"series in {currency}/{measure}"


def _quotes(remarks: Remarks, series: Element, rows: dict[Element, int]) -> Iterator[Quote]:
    fills_forward = text_of(series, "curveType") == _CURVE_WITHOUT_REPEATS
    for period in series.iterfind("Period"):
        points = period.findall("Point")
        if not points:
            continue
        span = Span.of_period(remarks, period, rows[points[0]])
        given: dict[int, Quote] = {}
        for point in points:
            position = span.position(remarks, text_of(point, "position"), rows[point])
            price = exact(remarks, text_of(point, "price.amount"), PRICE_PLACES, rows[point], "price.amount")
            given[position] = Quote(span.start_of(position), span.minutes, price, rows[point])
            yield given[position]
        if fills_forward:
            last = given[min(given)]
            for position in range(min(given), span.steps + 1):
                last = given.get(position, last)
                yield last._replace(start_utc=span.start_of(position))


A44 = PublisherFormat("ENTSO-E A44", lambda source: root_name(source) == "Publication_MarketDocument", _read)
