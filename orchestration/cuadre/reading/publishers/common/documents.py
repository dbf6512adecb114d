"""Opens XML and JSON files. They have no rows, so `source_row` counts their values from 1."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element, ParseError, iterparse

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse as guarded_iterparse

from cuadre.core.periods import period_of, period_start_utc
from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.report import expected_one_of
from cuadre.reading.files.text import head_text
from cuadre.reading.grids.words import folded
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.text import Record, whole_text
from cuadre.reading.publishers.common.values import Period, instant_utc

SPAIN_EIC = "10YES-REE------0"
_LONGEST_SPAN = timedelta(days=400)
_WITHDRAWN = {
    "A09": Message("The document is marked as cancelled, so it is not read."),
    "A13": Message("The document is marked as withdrawn, so it is not read."),
}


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
        problem = Message("XML with a DOCTYPE or entities is not read; no publisher uses them")
        raise log.fault(problem) from error
    except (ParseError, LookupError, ValueError) as error:
        raise log.fault(Message("the XML is cut short or damaged: {error}", error=error)) from error


def text_of(element: Element, path: str) -> str:
    """REE keeps an element's value in its attribute `v`; IEC 62325 keeps it as text."""
    found = element.find(path)
    return "" if found is None else found.get("v", found.text or "").strip()


def is_withdrawn(log: FileLog, header: Element) -> bool:
    """Says so in a finding."""
    if message := _WITHDRAWN.get(text_of(header, "docStatus/value")):
        log.note("warning", "not_read", message)
    return bool(message)


def periods_between(log: FileLog, start: str, end: str, resolution: str, row: int) -> list[Period]:
    """A series' interval, cut into hours or quarter-hours."""
    minutes = {"PT15M": 15, "PT60M": 60, "PT1H": 60}.get(resolution)
    if minutes is None:
        raise log.fault(expected_one_of("PT15M", "PT60M"), row, "resolution", resolution)
    start_utc = instant_utc(log, start, row, "start")
    length = instant_utc(log, end, row, "end") - start_utc
    steps, rest = divmod(length, timedelta(minutes=minutes))
    if rest or steps < 1 or length > _LONGEST_SPAN or not starts_period(start_utc, minutes):
        problem = Message("expected whole periods of {minutes} minutes, for at most a year", minutes=minutes)
        raise log.fault(problem, row, Message("interval"), f"{start}/{end}")
    return _periods_from(start_utc, minutes, steps)


@lru_cache(maxsize=64)
def _periods_from(start_utc: datetime, minutes: int, steps: int) -> list[Period]:
    return [Period.at(start_utc + timedelta(minutes=step * minutes), minutes) for step in range(steps)]


def periods_of(log: FileLog, period: Element, row: int) -> list[Period]:
    """Those of a `Period` element of IEC 62325."""
    start, end = (text_of(period, f"timeInterval/{edge}") for edge in ("start", "end"))
    return periods_between(log, start, end, text_of(period, "resolution"), row)


def period_at(log: FileLog, periods: list[Period], text: str, row: int) -> Period:
    if (position := parse_whole(text)) is None or not 1 <= position <= len(periods):
        problem = Message("expected a position from 1 to {last}", last=len(periods))
        raise log.fault(problem, row, "position", text)
    return periods[position - 1]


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
        raise log.fault(Message("the JSON is cut short or damaged: {error}", error=error)) from error


def json_records(log: FileLog, records: Any, name: Message) -> Iterator[Record]:
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise log.fault(Message("expected a list of {name}", name=name))
    for row, record in enumerate(records, 1):
        yield row, {folded(key): "" if value is None else str(value).strip() for key, value in record.items()}
