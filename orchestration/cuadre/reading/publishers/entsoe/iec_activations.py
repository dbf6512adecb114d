"""Reads IEC 62325 `Activation_MarketDocument` as tertiary activations. `source_row` counts the series."""

from collections.abc import Iterator
from datetime import date, timedelta
from xml.etree.ElementTree import Element

from cuadre.core.periods import period_of
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.documents import read_xml, text_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import QUANTITY_PLACES, exact, instant_utc, table_frame
from cuadre.reading.publishers.entsoe.iec_series import (
    is_tertiary,
    quarter_points,
    required,
    unit_and_direction,
)

_KINDS = {"A39": "scheduled", "A40": "direct"}
_ORDERED_OR_ACTIVATED = ("", "A10", "A07")
_COLUMNS = (
    "offer_id",
    "unit",
    "direction",
    "kind",
    "date",
    "period",
    "start_minute",
    "power_mw",
    "source_row",
)
# The day, the quarter-hour, and the minute within it of a direct activation.
_Start = tuple[date, int, int | None]


def read_activations(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    header, all_series = read_xml(source, log, "TimeSeries")
    if (document_type := text_of(header, "type")) not in _KINDS:
        message = f"The document is of type {document_type}; only the orders A39 and A40 are read."
        log.note("warning", "not_read", message)
        return
    if not is_tertiary(log, header):
        return
    kind = _KINDS[document_type]
    rows = []
    for row, series in enumerate(all_series, 1):
        offer_id = required(log, series, "mRID", row)
        unit, direction = unit_and_direction(log, series, row)
        if (status := text_of(series, "marketObjectStatus.status")) not in _ORDERED_OR_ACTIVATED:
            message = f"The activation of bid {offer_id} is left out: its status is {status}, not ordered."
            log.note("warning", "not_read", message, unit=unit, source_row=row)
            continue
        required(log, series, "Period/Point/quantity", row)
        for period in series.iterfind("Period"):
            starts = _direct if kind == "direct" else _scheduled
            for start, point in starts(log, period, row):
                power_mw = exact(log, text_of(point, "quantity"), QUANTITY_PLACES, row, "quantity")
                if power_mw < 0:
                    log.fault("expected no sign: the direction gives it", row, "quantity", str(power_mw))
                rows.append((offer_id, unit, direction, kind, *start, power_mw, row))
    order = text_of(header, "order_MarketDocument.mRID")
    revision = parse_whole(text_of(header, "order_MarketDocument.revisionNumber")) or 1
    family = f"activation {order} to {text_of(header, 'receiver_MarketParticipant.mRID')}" if order else None
    frame = table_frame("tertiary_activations", _COLUMNS, rows)
    yield Piece("tertiary_activations", source.name, frame, family, revision)


def _scheduled(log: FileLog, period: Element, row: int) -> Iterator[tuple[_Start, Element]]:
    for quarter, point in quarter_points(log, period, row, "a scheduled activation lasts a quarter-hour"):
        yield (quarter.day, quarter.number, None), point


def _direct(log: FileLog, period: Element, row: int) -> Iterator[tuple[_Start, Element]]:
    start, end = (text_of(period, f"timeInterval/{edge}") for edge in ("start", "end"))
    start_utc, end_utc = instant_utc(log, start, row, "start"), instant_utc(log, end, row, "end")
    points = period.findall("Point")
    if start_utc.second or start_utc.microsecond or len(points) != 1:
        raise log.refusal("expected one power, from a whole minute", row, "start", start)
    day, quarter = period_of(start_utc, 15)
    if end_utc != start_utc + timedelta(minutes=30 - start_utc.minute % 15):
        log.note(
            "warning",
            "activation_length",
            f"The direct activation runs from {start} to {end}. P.O. 7.3 has it last to the end of the next "
            "quarter-hour, and it is settled so.",
            delivery_date=day,
            period=quarter,
            source_row=row,
            reference="P.O. 7.3 §7",
        )
    yield (day, quarter, start_utc.minute % 15), points[0]
