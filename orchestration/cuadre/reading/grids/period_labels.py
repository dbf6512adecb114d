"""Parses the label of a period in a cell or a header: `H3Q2`, `10`, `02:15` or `02-03`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from cuadre.reading.grids.qualifiers import qualifiers
from cuadre.reading.grids.words import folded_words

HOUR_HEADERS = ("hora", "hour", "h")
CLOCK = re.compile(
    r"(?i)(?:1899-12-3[01] |1900-01-00 |(?P<day_later>1900-01-01 (?=00:00)))?(?P<hour>\d{1,2})(?P<fold>[ab])?"
    r"(?::(?P<rest>\d\d(?::\d\d(?:[.,]\d+)?)?)(?: ?[-–] ?\d{1,2}[ab]?:\d\d)?| ?[-–] ?\d{1,2})"
    r" ?(?P<end_fold>[ab])?"
)
_HALF_DAY = re.compile(r"(?i) ?[ap]\.? ?m\.?$")
_SPAN = re.compile(r"(?i)(\d{1,2})[ab]?(?::(\d\d))? ?[-–] ?(\d{1,2})[ab]?(?::(\d\d))? ?[ab]?")
_DAY_MINUTES = 24 * 60
_NUMBERED = re.compile(
    r"(?P<prefix>h|hora|hour|p|periodo|period|q|qh|)(?P<number>\d{1,3})(?:q(?P<quarter>[1-4]))?"
)


@dataclass(frozen=True)
class PeriodLabel:
    """A period's number, with its length where the label tells; or a time on the clock."""

    period: int | None = None
    minutes: int | None = None
    clock: str | None = None


def clock_text(text: str) -> str | None:
    """`2A:00`, `02-03b` or a spreadsheet's time, as `HH:MM[:SS]` with any A or B after the hour."""
    if not (match := CLOCK.fullmatch(text)):
        return None
    fold = (match["fold"] or match["end_fold"] or "").upper()
    hour = 24 if match["day_later"] else int(match["hour"])
    return f"{hour:02d}{fold}:{match['rest'] or '00'}"


def is_clock(text: str) -> bool:
    return CLOCK.fullmatch(_HALF_DAY.sub("", text)) is not None


def measure_after_label(text: str) -> str:
    """The last word of a period's header, if it is a unit of measure."""
    head, _, last = text.rpartition(" ")
    return last if head and qualifiers(last).is_bare and qualifiers(last).measures else ""


def is_span(text: str) -> bool:
    return _SPAN.fullmatch(text) is not None


def minutes_named(text: str) -> int | None:
    """The length of a period written as `H3Q2` or as a span, `10:00-10:15`."""
    if not (span := _SPAN.fullmatch(text)):
        label = period_label(text)
        return 15 if label and label.minutes == 15 else None
    hour, minute, last_hour, last_minute = (int(number or 0) for number in span.groups())
    minutes = ((last_hour - hour) * 60 + last_minute - minute) % _DAY_MINUTES
    # A span may end on its last minute, or take in a change of the clocks.
    slips = (0, 1, -60, 60) if hour in (1, 2) else (0, 1)
    lengths = ((minutes + slip) % _DAY_MINUTES for slip in slips)
    return next((length for length in lengths if length in (15, 60)), minutes)


@lru_cache(maxsize=4096)
def period_label(text: str) -> PeriodLabel | None:
    """It may end in a unit of measure, as `H1 (kWh)` does."""
    text = text.removesuffix(measure_after_label(text)).rstrip()
    if clock := clock_text(text):
        return PeriodLabel(clock=clock)
    match = _NUMBERED.fullmatch("".join(folded_words(text)))
    if not match or re.search(r"\d\W+\d|^-", text):
        return None
    number = int(match["number"])
    if match["quarter"]:
        return PeriodLabel((number - 1) * 4 + int(match["quarter"]), 15)
    return PeriodLabel(
        number, 60 if match["prefix"] in HOUR_HEADERS else 15 if "q" in match["prefix"] else None
    )
