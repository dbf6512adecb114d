"""Reads IEC 62325 `Activation_MarketDocument` as tertiary activations. `source_row` counts the series."""

from collections.abc import Iterator
from datetime import date, timedelta
from xml.etree.ElementTree import Element

from cuadre.core.periods import period_of
from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.documents import read_xml, text_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import QUANTITY_PLACES, instant_utc, table_frame
from cuadre.reading.publishers.entsoe.iec_series import Series, is_tertiary

_KINDS = {"A39": "scheduled", "A40": "direct"}
_ORDERED_OR_ACTIVATED = ("", "A10", "A07")
_COLUMNS = ("offer_id", "unit", "direction", "kind", "date", "period", "start_minute", "power_mw")
# The day, the quarter-hour, and the minute within it of a direct activation.
_Start = tuple[date, int, int | None]


def read_activations(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    header, all_series = read_xml(source, log, "TimeSeries")
    if (document_type := text_of(header, "type")) not in _KINDS:
        message = Message(
            "The document is of type {document_type}; only the orders A39 and A40 are read.",
            document_type=document_type,
        )
        log.note("warning", "not_read", message)
        return
    if not is_tertiary(log, header):
        return
    kind, rows = _KINDS[document_type], []
    for series in (Series(log, element, row) for row, element in enumerate(all_series, 1)):
        offer_id, unit, direction = series.whose()
        if (status := series.text("marketObjectStatus.status")) not in _ORDERED_OR_ACTIVATED:
            message = Message(
                "The activation of bid {offer_id} is left out: its status is {status}, not ordered.",
                offer_id=offer_id,
                status=status,
            )
            log.note("warning", "not_read", message, unit=unit, source_row=series.row)
            continue
        series.required("Period/Point/quantity")
        for start, point in _direct(series, unit) if kind == "direct" else _scheduled(series):
            if (power_mw := series.figure(point, "quantity", QUANTITY_PLACES)) < 0:
                problem = Message("expected no sign: the direction gives it")
                log.fault(problem, series.row, "quantity", str(power_mw))
            rows.append((offer_id, unit, direction, kind, *start, power_mw, series.row))
    order = text_of(header, "order_MarketDocument.mRID")
    revision = parse_whole(text_of(header, "order_MarketDocument.revisionNumber")) or 1
    family = f"activation {order} to {text_of(header, 'receiver_MarketParticipant.mRID')}" if order else None
    frame = table_frame("tertiary_activations", (*_COLUMNS, "source_row"), rows)
    yield Piece("tertiary_activations", source.name, frame, family, revision)


def _scheduled(series: Series) -> Iterator[tuple[_Start, Element]]:
    for quarter, point in series.quarter_points(Message("a scheduled activation lasts a quarter-hour")):
        yield (quarter.day, quarter.number, None), point


def _direct(series: Series, unit: str) -> Iterator[tuple[_Start, Element]]:
    log, row = series.log, series.row
    for period in series.element.iterfind("Period"):
        start, end = (text_of(period, f"timeInterval/{edge}") for edge in ("start", "end"))
        start_utc, end_utc = instant_utc(log, start, row, "start"), instant_utc(log, end, row, "end")
        points = period.findall("Point")
        if start_utc.second or start_utc.microsecond or len(points) != 1:
            raise log.fault(Message("expected one power, from a whole minute"), row, "start", start)
        day, quarter = period_of(start_utc, 15)
        if end_utc != start_utc + timedelta(minutes=30 - start_utc.minute % 15):
            message = Message(
                "The direct activation runs from {start} to {end}. P.O. 7.3 has it last to the end of the "
                "next quarter-hour, and it is settled so.",
                start=start,
                end=end,
            )
            place = {"unit": unit, "delivery_date": day, "period": quarter, "source_row": row}
            log.note("warning", "activation_length", message, reference="P.O. 7.3 §7", **place)
        yield (day, quarter, start_utc.minute % 15), points[0]
