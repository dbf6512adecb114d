"""What a header cell can mean: a declared column, another way of placing a row in time, or one period."""

import re
from dataclasses import dataclass
from functools import cache

from cuadre.readers.words import folded, folded_words
from cuadre.tables import Column, Table, input_tables

HEADER_SEARCH_ROWS = 40
HOUR_HEADERS = ("hora", "hour", "h")
START_HEADERS = ("start", "start_local", "start_time", "inicio", "fecha y hora", "fecha hora", "datetime")
_INSTANT_HEADERS = (*START_HEADERS, "timestamp", "time", "instante", "hora de inicio", "fecha de inicio")
QUARTER_HEADERS = ("cuarto", "cuarto de hora", "quarter", "quarter_hour", "qh")
_UNITS = ("eur_mwh", "eur_mw", "mwh", "mw", "eur")
_UNITS_OF = {"quantity": "mwh", "price": "eur_mwh", "minutes": "min"}

CLOCK = re.compile(
    r"(?i)(?:1899-12-3[01] |1900-01-00 )?(?P<hour>\d{1,2})(?P<fold>[ab])?"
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


def unit_of(column: Column) -> str:
    """The folded unit of measure, or nothing."""
    units = (unit for unit in _UNITS if column.name.endswith(f"_{unit}"))
    return folded(next(units, _UNITS_OF.get(column.name, "")))


def roles(table: Table) -> dict[str, Column]:
    """The table's columns, and those that may stand in for its time columns or be checked against them."""
    declared = input_tables()["meters"].columns
    others: list[Column] = []
    if table.has_periods:
        others += [
            declared["minutes"],
            Column("clock", "text", ""),
            Column("start", "timestamp", "", aliases=list(_INSTANT_HEADERS)),
            Column("hour_quarter", "integer", "", aliases=list(QUARTER_HEADERS), minimum=1, maximum=4),
        ]
    if "time" in table.columns:
        others += [declared["date"], Column("clock", "text", "", aliases=list(HOUR_HEADERS))]
    if table.additive and "energy_mwh" in table.columns:
        others.append(input_tables()["tertiary_prices"].columns["direction"])
    return table.columns | {column.name: column for column in others if column.name not in table.columns}


@cache
def header_words(table_name: str) -> dict[str, tuple[str, int]]:
    """Each folded header with its role and its rank, the lower the surer."""
    words: dict[str, tuple[str, int]] = {}
    columns = roles(input_tables()[table_name]).values()
    for column in columns:
        words[folded(column.name)] = (column.name, 0)
    for column in columns:
        unit = unit_of(column)
        bare = folded(column.name).removesuffix(unit) if column.type == "decimal" else folded(column.name)
        for rank, spelling in enumerate([bare, *map(folded, column.aliases)], start=1):
            for suffix in ("", unit, unit[:3], f"en{unit}" if unit else ""):
                words.setdefault(spelling + suffix, (column.name, rank))
            if column.type == "timestamp" or column.name == "clock":
                words.setdefault(f"{spelling}utc", (column.name, -1))
                words.setdefault(f"{spelling}local", (column.name, rank))
    return words


def is_utc(header: str) -> bool:
    return folded(header).endswith("utc")


def known_header_count(cells: list[str]) -> int:
    return len(_all_header_words().intersection(folded(cell) for cell in cells if len(cell) < 80))


def clock_text(text: str) -> str | None:
    """`2A:00`, `02-03b` or a spreadsheet's time, as `HH:MM[:SS]` with any A or B after the hour."""
    if not (match := CLOCK.fullmatch(text)):
        return None
    fold = (match["fold"] or match["end_fold"] or "").upper()
    return f"{int(match['hour']):02d}{fold}:{match['rest'] or '00'}"


def is_clock(text: str) -> bool:
    return CLOCK.fullmatch(_HALF_DAY.sub("", text)) is not None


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


def period_label(text: str) -> PeriodLabel | None:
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


@cache
def _all_header_words() -> frozenset[str]:
    return frozenset(word for name in input_tables() for word in header_words(name))
