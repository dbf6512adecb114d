"""What a table's titles and unread columns say against the way that it would be read.

These are matters of layout, so its first rows are enough to show them.
"""

import re
from collections.abc import Callable, Iterator

from cuadre.readers.grids import Grid
from cuadre.readers.headers import HOUR_HEADERS, QUARTER_HEADERS, is_clock, is_utc, roles, unit_of
from cuadre.readers.layout import Layout
from cuadre.readers.resolution import MOST_HOURS
from cuadre.readers.words import folded, folded_words
from cuadre.settings.reading import FileSettings

_OTHER_UNITS = {"mwh": {"kwh", "gwh", "kw"}, "mw": {"kw", "gw", "kwh"}}
_SPELT = {"mwh": "MWh", "mw": "MW"}
_UTC = re.compile(r"(?i)(?<!\d)(?<!\d )(?<![a-z])(utc|gmt)(?![a-z]| ?[-+] ?\d)")
_ZONED = re.compile(r"(?i):\d\d([.,]\d+)? ?(z|utc|gmt|ces?t|[-+]\d\d(:?\d\d)?)$")
_PAST_MIDNIGHT = re.compile(r"[ T](?!0?0:00)\d{1,2}[ABab]?:\d\d|^\d{5}[.,]\d")
# An hour may be counted from 0, or go by the clock on a day that the clocks change, or by UTC.
_HOURS_OF_SLACK = 3


def contradictions(grid: Grid, layout: Layout, settings: FileSettings) -> Iterator[str]:
    yield from _other_units(grid, layout)
    if settings.time_zone != "UTC":
        yield from _other_zone(grid, layout)
    yield from _times_apart_from_their_days(grid, layout)
    yield from _other_periods(grid, layout)


def _remarks(grid: Grid, layout: Layout) -> list[str]:
    """The names, the title rows, and the unread columns that say one thing all the way down."""
    titles = [cell for cells in grid.top[: layout.header_row] for cell in cells if cell]
    columns = (set(grid.sample(layout.header_row, index)) for index in layout.unread)
    return [*grid.titles, *titles, *(text for texts in columns if len(texts) == 1 for text in texts)]


def _other_units(grid: Grid, layout: Layout) -> Iterator[str]:
    columns = roles(layout.table)
    headers = {role: layout.header(role) for role in layout.positions}
    if layout.spread_column:
        headers[layout.spread_column] = ""
    is_quarterly = len(layout.labels) > MOST_HOURS
    # In "Unit 3, 400 MW" the unit is that of the 400.
    named = {
        word: remark
        for remark in _remarks(grid, layout)
        for word in folded_words(re.sub(r"(?i)\d ?[kmg]w\b|(/|por |per )[kmg]wh?", " ", remark))
    }
    for role, header in headers.items():
        unit = unit_of(columns[role])
        if unit not in _OTHER_UNITS or unit in named or folded(header).endswith(unit):
            continue
        others = _OTHER_UNITS[unit] | ({"mw"} if is_quarterly and unit == "mwh" else set())
        if found := sorted(others & named.keys()):
            yield (
                f"says {named[found[0]][:60]!r}, but {role} must be in {_SPELT[unit]}; convert the figures, "
                f"or write {_SPELT[unit]} in their header or title if they are"
            )


def _other_zone(grid: Grid, layout: Layout) -> Iterator[str]:
    columns, remarks = roles(layout.table), _remarks(grid, layout)
    for role, index in layout.positions.items():
        header = layout.header(role)
        if (columns[role].type != "timestamp" and role != "clock") or is_utc(header):
            continue
        sample = grid.sample(layout.header_row, index)
        said = next(filter(_UTC.search, [*remarks, *(text for text in sample[:1] if len(text) < 12)]), None)
        is_naive = any(re.match(r"\d", text) and not _ZONED.search(text) for text in sample)
        if said and is_naive and not folded(header).endswith("local"):
            yield (
                f"says {said[:60]!r}, but the times under {header!r} would be read as Madrid's; "
                'set reading.time_zone = "UTC", or end that header in `utc` or `local`'
            )


def _times_apart_from_their_days(grid: Grid, layout: Layout) -> Iterator[str]:
    columns = roles(layout.table)
    samples = {index: grid.sample(layout.header_row, index) for index in layout.unread}
    clocks = [
        layout.headers[index]
        for index, texts in samples.items()
        if all(":" in text and is_clock(text) for text in texts)
        and any(_PAST_MIDNIGHT.search(f" {text}") for text in texts)
    ]
    for role, index in layout.positions.items():
        texts = grid.sample(layout.header_row, index)
        is_days = texts and columns[role].type == "timestamp" and not any(map(_PAST_MIDNIGHT.search, texts))
        # A workbook's days come with a midnight that nobody wrote.
        is_bare = grid.format == "Excel" or not any(":" in text for text in texts)
        if clocks and is_days and is_bare:
            yield (
                f"the column {layout.header(role)!r} holds days, and {clocks[0]!r} times that would not be "
                "read; put each day and its time in one cell"
            )
            return


def _other_periods(grid: Grid, layout: Layout) -> Iterator[str]:
    """Beside an hour, `periodo` may count its quarters, or be the tariff's period."""
    role = next((role for role in ("period", "clock") if role in layout.positions), None)
    if role is None or "hour_quarter" in layout.positions:
        return
    at = layout.positions[role]
    agrees: Callable[[list[int], list[int]], bool]
    for index in layout.unread:
        header = folded(layout.headers[index])
        if header in HOUR_HEADERS and role == "period":
            agrees = _is_in_hour
        elif header in map(folded, QUARTER_HEADERS):
            agrees = _is_quarter if role == "period" else _starts_quarter
        else:
            continue
        rows = (cells for cells in grid.top[layout.header_row + 1 :] if max(at, index) < len(cells))
        for cells in rows:
            own, other = _numbers(cells[at]), _numbers(cells[index])
            if own and other and not agrees(own, other):
                yield (
                    f"{layout.header(role)} {cells[at]} and {layout.headers[index]} {cells[index]} are not "
                    "the same time; keep one column, or give `hora` (from 1) and `cuarto` (1 to 4)"
                )
                return


def _numbers(text: str) -> list[int]:
    """One number, or the hour and minute of a time of day; nothing for any other text."""
    found = re.fullmatch(r"[Pp]?(\d{1,3})(?:\.0)?|(?:1899-12-3\d )?(\d{1,2}):(\d\d)(?::\d\d)?", text)
    return [int(number) for number in found.groups() if number] if found else []


def _is_in_hour(period: list[int], hour: list[int]) -> bool:
    gaps = ((own - hour[0]) % 24 for own in (period[0], (period[0] + 3) // 4))
    return any(min(gap, 24 - gap) <= _HOURS_OF_SLACK for gap in gaps)


def _is_quarter(period: list[int], quarter: list[int]) -> bool:
    return quarter[0] in (period[0], (period[0] - 1) % 4 + 1)


def _starts_quarter(clock: list[int], quarter: list[int]) -> bool:
    return len(clock) < 2 or clock[1] // 15 == (quarter[0] - 1) % 4
