"""Opens XML and JSON files. They have no rows, so `source_row` counts their values from 1."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from xml.etree.ElementTree import Element, ParseError, iterparse

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse as guarded_iterparse

from cuadre.core.periods import period_of, period_start_utc
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.text import head_text
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.text import whole_text
from cuadre.reading.publishers.common.values import Period, instant_utc

SPAIN_EIC = "10YES-REE------0"
_LONGEST_SPAN = timedelta(days=400)


def root_name(source: SourceFile) -> str:
    """The root element's name without its prefix, or nothing if the file is not XML."""
    head = head_text(source.head).lstrip()
    if not head.startswith("<"):
        return ""
    root = re.search(r"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.sub(r"(?s)<!--.*?-->", "", head))
    return root[1] if root else ""


def read_xml(source: SourceFile, log: FileLog, series_tag: str) -> tuple[Element, Iterator[Element]]:
    """The root with what precedes its series, and the series one at a time. Namespaces are dropped."""
    with _refusing_bad_xml(log), source.path.open("rb") as file:
        starts = (element for _, element in guarded_iterparse(file, ("start",), forbid_dtd=True))
        root: Element = next(starts)
        next((element for element in starts if _local(element.tag) == series_tag), None)
    for element in root.iter():
        element.tag = _local(element.tag)
    return root, _series(source, log, series_tag)


def _series(source: SourceFile, log: FileLog, series_tag: str) -> Iterator[Element]:
    # Entities need a DTD, which comes before the root and was refused there; so the quick parser is safe.
    with _refusing_bad_xml(log), source.path.open("rb") as file:
        for _, element in iterparse(file):
            element.tag = _local(element.tag)
            if element.tag == series_tag:
                yield element
                element.clear()


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


@contextmanager
def _refusing_bad_xml(log: FileLog) -> Iterator[None]:
    try:
        yield
    except DefusedXmlException as error:
        raise log.refusal("XML with a DOCTYPE or entities is not read; no publisher uses them") from error
    except (ParseError, LookupError, ValueError) as error:
        raise log.refusal(f"the XML is cut short or damaged: {error}") from error


def text_of(element: Element, path: str) -> str:
    """REE keeps an element's value in its attribute `v`; IEC 62325 keeps it as text."""
    found = element.find(path)
    return "" if found is None else found.get("v", found.text or "").strip()


def is_withdrawn(log: FileLog, header: Element) -> bool:
    """Says so in a finding."""
    if word := {"A09": "cancelled", "A13": "withdrawn"}.get(text_of(header, "docStatus/value")):
        log.note("warning", "not_read", f"The document is marked as {word}, so it is not read.")
    return bool(word)


@dataclass(frozen=True)
class Span:
    """A series' interval, cut into steps of an hour or a quarter-hour."""

    start_utc: datetime
    minutes: int
    steps: int

    @classmethod
    def parse(cls, log: FileLog, start: str, end: str, resolution: str, row: int) -> "Span":
        minutes = {"PT15M": 15, "PT60M": 60, "PT1H": 60}.get(resolution)
        if minutes is None:
            raise log.refusal("expected PT15M or PT60M", row, "resolution", resolution)
        start_utc = instant_utc(log, start, row, "start")
        length = instant_utc(log, end, row, "end") - start_utc
        steps, rest = divmod(length, timedelta(minutes=minutes))
        if rest or steps < 1 or length > _LONGEST_SPAN or not starts_period(start_utc, minutes):
            problem = f"expected whole periods of {minutes} minutes, for at most a year"
            raise log.refusal(problem, row, "interval", f"{start}/{end}")
        return cls(start_utc, minutes, steps)

    @classmethod
    def of_period(cls, log: FileLog, period: Element, row: int) -> "Span":
        """From the `Period` element of IEC 62325."""
        texts = (text_of(period, path) for path in ("timeInterval/start", "timeInterval/end", "resolution"))
        start, end, resolution = texts
        return cls.parse(log, start, end, resolution, row)

    def position(self, log: FileLog, text: str, row: int) -> int:
        position = parse_whole(text)
        if position is None or not 1 <= position <= self.steps:
            raise log.refusal(f"expected a position from 1 to {self.steps}", row, "position", text)
        return position

    def period(self, position: int) -> Period:
        return Period.at(self.start_utc + timedelta(minutes=(position - 1) * self.minutes), self.minutes)


def starts_period(instant: datetime, minutes: int) -> bool:
    return period_start_utc(*period_of(instant, minutes), minutes) == instant


def is_json_with(source: SourceFile, *keys: str) -> bool:
    head = head_text(source.head).lstrip()
    return head.startswith(("{", "[")) and any(f'"{key}' in head for key in keys)


def parsed_json(source: SourceFile, log: FileLog) -> Any:
    """Numbers stay as they are written, so that no float touches them."""
    try:
        return json.loads(whole_text(source, log), parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise log.refusal(f"the JSON is cut short or damaged: {error}") from error


def json_records(log: FileLog, records: Any, name: str) -> list[dict[str, str]]:
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise log.refusal(f"expected a list of {name}")
    return [{key: "" if v is None else str(v).strip() for key, v in record.items()} for record in records]
