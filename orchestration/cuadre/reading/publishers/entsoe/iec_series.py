"""Reads the fields that the bids and the activations of IEC 62325 have in common."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element

from cuadre.messages import Message
from cuadre.reading.files.report import expected_one_of
from cuadre.reading.publishers.common.documents import SPAIN_EIC, is_withdrawn, period_at, periods_of, text_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import Period, exact

_DIRECTIONS = {"A01": "up", "A02": "down"}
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
        message = Message(
            "The document is of process {process}; only tertiary regulation (mFRR, {code}) is read.",
            process=process,
            code=_MFRR,
        )
        log.note("warning", "not_read", message)
        return False
    if (domain := text_of(header, "domain.mRID")) not in ("", SPAIN_EIC):
        message = Message("The document's domain is {domain}, which is not Spain.", domain=domain)
        log.note("warning", "foreign_document", message)
    return not is_withdrawn(log, header)


def own_code(log: FileLog, code: str) -> str:
    return log.settings.publishers.codes.get(code, code)


@dataclass(frozen=True)
class Series:
    """A bid or an activation. `row` counts those of its document."""

    log: FileLog
    element: Element
    row: int

    def text(self, path: str) -> str:
        return text_of(self.element, path)

    def required(self, path: str, within: Element | None = None) -> str:
        if not (text := text_of(self.element if within is None else within, path)):
            raise self.log.fault(Message("expected this element, with a value"), self.row, path)
        return text

    def coded(self, path: str, meanings: dict[str, str]) -> str:
        if (code := self.text(path)) not in meanings:
            raise self.log.fault(expected_one_of(*meanings), self.row, path, code)
        return meanings[code]

    def figure(self, point: Element, path: str, places: int) -> Decimal:
        return exact(self.log, text_of(point, path), places, self.row, path)

    def whose(self) -> tuple[str, str, str]:
        """Its own code, its unit and its direction. Refuses figures that are not in MW and EUR/MWh."""
        for path, expected in _UNITS.items():
            if (given := self.text(path)) not in ("", expected):
                self.log.fault(expected_one_of(expected), self.row, path, given)
        unit = own_code(self.log, self.required("registeredResource.mRID"))
        return self.required("mRID"), unit, self.coded("flowDirection.direction", _DIRECTIONS)

    def quarter_points(self, why: Message) -> Iterator[tuple[Period, Element]]:
        """Each point with its quarter-hour. `why` says why hours are refused."""
        for period in self.element.iterfind("Period"):
            quarters = periods_of(self.log, period, self.row)
            if quarters[0].minutes != 15:
                raise self.log.fault(Message("expected PT15M: {why}", why=why), self.row, "resolution")
            for point in period.iterfind("Point"):
                yield period_at(self.log, quarters, text_of(point, "position"), self.row), point
