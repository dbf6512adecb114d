"""Finds the cells and columns that contradict a table's layout.

These are matters of layout, so its first rows are enough to show them.
"""

import re

from cuadre.messages import Message
from cuadre.reading.grids.headers import roles
from cuadre.reading.grids.measures import dimensions_of
from cuadre.reading.grids.period_labels import HOUR_HEADERS, is_clock
from cuadre.reading.grids.words import WORDS, folded
from cuadre.reading.tables.layout import TIME_OF_DAY, Layout

_PAST_MIDNIGHT = re.compile(TIME_OF_DAY.pattern + r"|^\d{5}[.,]\d")
# An hour may be counted from 0, or go by the clock on a day that the clocks change, or by UTC.
_HOURS_OF_SLACK = 3


def contradictions(layout: Layout) -> list[Message]:
    unread = [index for index in layout.unread if not layout.is_ignored(index)]
    found = _merged_figures(layout), _times_apart_from_days(layout, unread), _other_periods(layout, unread)
    return list(filter(None, found))


def _merged_figures(layout: Layout) -> Message | None:
    """A price holds on each row that it spans, but an energy may be that of each or their sum."""
    sums = [one for one in layout.table.columns.values() if {"energy", "money"} & set(dimensions_of(one))]
    columns = {index for column in sums for index in layout.columns_of(column.name)}
    for rows, across in layout.grid.merges:
        spans_periods = len(layout.labels.keys() & across) > 1
        is_spread = (across[0] in columns and len(rows) > 1) or (spans_periods and across[0] in layout.labels)
        if rows[0] > layout.header_row and is_spread:
            return Message(
                "in row {row}, the figure under {header!r} is merged over several periods or rows, and may "
                "be that of each or their sum; unmerge it",
                row=rows[0] + 1,
                header=layout.headers[across[0]],
            )
    return None


def _times_apart_from_days(layout: Layout, unread: list[int]) -> Message | None:
    clocks = [
        index
        for index in unread
        if all(":" in text and is_clock(text) for text in layout.sample(index))
        and any(_PAST_MIDNIGHT.search(f" {text}") for text in layout.sample(index))
    ]
    for role in layout.positions if clocks else ():
        texts, column = layout.sample(role), roles(layout.table.name)[role]
        is_days = texts and column.type == "timestamp" and not any(map(_PAST_MIDNIGHT.search, texts))
        # A workbook's days come with a midnight that nobody wrote.
        if is_days and (layout.grid.format == "Excel" or not any(":" in text for text in texts)):
            return Message(
                "the column {header!r} holds days, and {other!r} times that would not be read; put each "
                "day and its time in one cell",
                header=layout.header(role),
                other=layout.headers[clocks[0]],
            ) + _or_out(layout, clocks[0])
    return None


def _other_periods(layout: Layout, unread: list[int]) -> Message | None:
    """Beside an hour, `periodo` may count its quarters, or be the tariff's period."""
    role = next((role for role in ("period", "clock") if role in layout.positions), None)
    if role is None or "hour_quarter" in layout.positions:
        return None
    at = layout.positions[role]
    hours = HOUR_HEADERS if role == "period" else ()
    for index in unread:
        header = folded(layout.headers[index])
        if header not in (*hours, *map(folded, WORDS["columns"]["hour_quarter"])):
            continue
        for cells in (cells for cells in layout.first_rows if max(at, index) < len(cells)):
            own, other = _numbers(cells[at]), _numbers(cells[index])
            if own and other and not _agree(role, own, other[0], is_an_hour=header in hours):
                return Message(
                    "{one} and {other} are not the same time; keep one, or give `hora` (from 1) and "
                    "`cuarto` (1 to 4)",
                    one=layout.header(role) + " " + cells[at],
                    other=layout.headers[index] + " " + cells[index],
                ) + _or_out(layout, index)
    return None


def _or_out(layout: Layout, index: int) -> Message:
    return Message(
        ". To leave {header!r} out, {paste}", header=layout.headers[index], paste=layout.ignoring(index)
    )


def _numbers(text: str) -> list[int]:
    """One number, or the hour and minute of a time of day; nothing for any other text."""
    found = re.fullmatch(r"[Pp]?(\d{1,3})(?:\.0)?|(?:1899-12-3\d )?(\d{1,2}):(\d\d)(?::\d\d)?", text)
    return [int(number) for number in found.groups() if number] if found else []


def _agree(role: str, own: list[int], other: int, is_an_hour: bool) -> bool:
    """Whether a row's period or clock fits the hour, or else the quarter, that another column gives."""
    if is_an_hour:
        gaps = ((hour - other) % 24 for hour in (own[0], (own[0] + 3) // 4))
        return any(min(gap, 24 - gap) <= _HOURS_OF_SLACK for gap in gaps)
    if role == "period":
        return other in (own[0], (own[0] - 1) % 4 + 1)
    return len(own) < 2 or own[1] // 15 == (other - 1) % 4
