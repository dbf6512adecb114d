"""Reads the fields that the bids and the activations of IEC 62325 have in common."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from cuadre.reading.publishers.common.documents import SPAIN_EIC, Span, is_withdrawn, text_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import Period

DIRECTIONS = {"A01": "up", "A02": "down"}
_MFRR = "A47"
_UNITS = {
    "measurement_Unit.name": "MAW",
    "quantity_Measure_Unit.name": "MAW",
    "quantity_Measurement_Unit.name": "MAW",
    "currency_Unit.name": "EUR",
    "energyPrice_Measure_Unit.name": "MWH",
    "energyPrice_Measurement_Unit.name": "MWH",
}


def is_tertiary(log: FileLog, header: Element) -> bool:
    """Says in a finding why not, and warns of a document from another system."""
    if (process := text_of(header, "process.processType")) not in ("", _MFRR):
        message = f"The document is of process {process}; only tertiary regulation (mFRR, {_MFRR}) is read."
        log.note("warning", "not_read", message)
        return False
    if (domain := text_of(header, "domain.mRID")) not in ("", SPAIN_EIC):
        log.note("warning", "foreign_document", f"The document's domain is {domain}, which is not Spain.")
    return not is_withdrawn(log, header)


def required(log: FileLog, element: Element, path: str, row: int) -> str:
    if not (text := text_of(element, path)):
        raise log.refusal("expected this element, with a value", row, path)
    return text


def coded(log: FileLog, element: Element, path: str, meanings: dict[str, str], row: int) -> str:
    if (code := text_of(element, path)) not in meanings:
        raise log.refusal(f"expected {' or '.join(meanings)}", row, path, code)
    return meanings[code]


def own_code(log: FileLog, code: str) -> str:
    return log.settings.publishers.codes.get(code, code)


def unit_and_direction(log: FileLog, series: Element, row: int) -> tuple[str, str]:
    """Also refuses a series in units other than MW and EUR/MWh."""
    for path, expected in _UNITS.items():
        if (given := text_of(series, path)) not in ("", expected):
            log.fault(f"expected {expected}", row, path, given)
    unit = own_code(log, required(log, series, "registeredResource.mRID", row))
    return unit, coded(log, series, "flowDirection.direction", DIRECTIONS, row)


def quarter_points(log: FileLog, period: Element, row: int, why: str) -> Iterator[tuple[Period, Element]]:
    """Each point with its quarter-hour. `why` says why hours are refused."""
    span = Span.of_period(log, period, row)
    if span.minutes != 15:
        raise log.refusal(f"expected PT15M: {why}", row, "resolution")
    for point in period.iterfind("Point"):
        yield span.period(span.position(log, text_of(point, "position"), row)), point
