"""Finds the cells and columns that contradict a table's layout.

These are matters of layout, so its first rows are enough to show them.
"""

import re
from collections.abc import Callable, Iterator

from cuadre.core.settings.reading import FileSettings, setting_to_paste
from cuadre.reading.grids.headers import roles
from cuadre.reading.grids.measures import dimensions_of
from cuadre.reading.grids.period_labels import HOUR_HEADERS, is_clock
from cuadre.reading.grids.sheets import Grid
from cuadre.reading.grids.words import WORDS, folded
from cuadre.reading.tables.layout import TIME_OF_DAY, Layout, is_ignored
from cuadre.reading.tables.parts import figures_of

_PAST_MIDNIGHT = re.compile(TIME_OF_DAY.pattern + r"|^\d{5}[.,]\d")
# An hour may be counted from 0, or go by the clock on a day that the clocks change, or by UTC.
_HOURS_OF_SLACK = 3


def contradictions(grid: Grid, layout: Layout, settings: FileSettings) -> Iterator[str]:
    unread = [index for index in layout.unread if not is_ignored(layout.headers, index, settings)]
    yield from _merged_figures(grid, layout)
    found = _times_apart_from_their_days(grid, layout, unread), _other_periods(layout, unread)
    for index, problem in filter(None, found):
        paste = setting_to_paste(grid.name, ignore_columns=[*settings.ignore_columns, layout.headers[index]])
        yield f"{problem}. To leave {layout.headers[index]!r} out, {paste}"


def _merged_figures(grid: Grid, layout: Layout) -> Iterator[str]:
    """A price holds on each row that it spans, but an energy may be that of each or their sum."""
    table = layout.table
    sums = [
        name for name in figures_of(table) if dimensions_of(table.columns[name])[0] in ("energy", "money")
    ]
    columns = {index for name in sums for index in layout.columns_of(name)}
    for rows, across in grid.merges:
        spans_periods = len(layout.labels.keys() & across) > 1
        is_spread = (across[0] in columns and len(rows) > 1) or (spans_periods and across[0] in layout.labels)
        if rows[0] > layout.header_row and is_spread:
            yield (
                f"in row {rows[0] + 1}, the figure under {layout.headers[across[0]]!r} is merged over "
                "several periods or rows, and may be that of each or their sum; unmerge it"
            )
            return


def _times_apart_from_their_days(grid: Grid, layout: Layout, unread: list[int]) -> tuple[int, str] | None:
    columns = roles(layout.table.name)
    samples = {index: layout.sample(index) for index in unread}
    clocks = [
        index
        for index, texts in samples.items()
        if all(":" in text and is_clock(text) for text in texts)
        and any(_PAST_MIDNIGHT.search(f" {text}") for text in texts)
    ]
    for role, index in layout.positions.items():
        texts = layout.sample(index)
        is_days = texts and columns[role].type == "timestamp" and not any(map(_PAST_MIDNIGHT.search, texts))
        # A workbook's days come with a midnight that nobody wrote.
        is_bare = grid.format == "Excel" or not any(":" in text for text in texts)
        if clocks and is_days and is_bare:
            return clocks[0], (
                f"the column {layout.header(role)!r} holds days, and {layout.headers[clocks[0]]!r} times "
                "that would not be read; put each day and its time in one cell"
            )
    return None


def _other_periods(layout: Layout, unread: list[int]) -> tuple[int, str] | None:
    """Beside an hour, `periodo` may count its quarters, or be the tariff's period."""
    role = next((role for role in ("period", "clock") if role in layout.positions), None)
    if role is None or "hour_quarter" in layout.positions:
        return None
    at = layout.positions[role]
    agrees: Callable[[list[int], list[int]], bool]
    for index in unread:
        header = folded(layout.headers[index])
        if header in HOUR_HEADERS and role == "period":
            agrees = _is_in_hour
        elif header in map(folded, WORDS["columns"]["hour_quarter"]):
            agrees = _is_quarter if role == "period" else _starts_quarter
        else:
            continue
        for cells in (cells for cells in layout.first_rows if max(at, index) < len(cells)):
            own, other = _numbers(cells[at]), _numbers(cells[index])
            if own and other and not agrees(own, other):
                return index, (
                    f"{layout.header(role)} {cells[at]} and {layout.headers[index]} {cells[index]} "
                    "are not the same time; keep one, or give `hora` (from 1) and `cuarto` (1 to 4)"
                )
    return None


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
