"""Where a table's columns lie in a grid, given the row that is its header."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from cuadre.readers.grids import Grid
from cuadre.readers.headers import HOUR_HEADERS, PeriodLabel, header_words, is_clock, period_label
from cuadre.readers.words import folded
from cuadre.tables import Table

_TIME_ROLES = ("period", "start", "time")
_TIME_OF_DAY = re.compile(r"[ T](?!0?0:00)\d{1,2}[ABab]?:\d\d")


@dataclass(frozen=True)
class Layout:
    """`positions` gives each role's column of the grid; `labels` holds the columns that are a period each."""

    table: Table
    header_row: int
    headers: list[str]
    positions: dict[str, int]
    labels: dict[int, PeriodLabel]
    repeated: list[tuple[int, int]]

    @property
    def missing(self) -> list[str]:
        given = {*self.positions, *(("period", self.spread_column) if self.labels else ())}
        if "start" in given or {"date", "clock"} <= given:
            given |= {"date", "period", "time"}
        required = (name for name, column in self.table.columns.items() if not column.optional)
        return [name for name in required if name not in given and name != "minutes"]

    @property
    def spread_column(self) -> str | None:
        """The column whose values lie under the period labels."""
        return _absent_numbers(self.table, self.positions)[0] if self.labels else None

    @property
    def dated_role(self) -> str | None:
        return next((role for role in ("date", "start", "time", "from_time") if role in self.positions), None)

    @property
    def says_hours(self) -> bool:
        return folded(self.header("period")) in HOUR_HEADERS

    @property
    def unread(self) -> list[int]:
        read = {*self.positions.values(), *self.labels}
        return [index for index, header in enumerate(self.headers) if header and index not in read]

    def header(self, role: str) -> str:
        return self.headers[self.positions[role]] if role in self.positions else role

    def resembling_column(self, index: int) -> str | None:
        """The absent column that an unread header may be a misspelling of."""
        absent = {
            word: role
            for word, (role, _) in header_words(self.table.name).items()
            if role in self.table.columns and role not in self.positions
        }
        close = get_close_matches(folded(self.headers[index]), absent, n=1, cutoff=0.8)
        return absent[close[0]] if close else None


def lay_out(table: Table, grid: Grid, row: int) -> Layout:
    headers = grid.top[row] if grid.top else []
    words, texts = header_words(table.name), [folded(header) for header in headers]
    positions: dict[str, int] = {}
    repeated = []
    for _, index in sorted((words[text][1], index) for index, text in enumerate(texts) if text in words):
        role = words[texts[index]][0]
        first = positions.setdefault(role, index)
        # A column's own name goes before its other headers, and a row may say when it is in several ways.
        is_settled = role in _TIME_ROLES or texts[first] == folded(role)
        if first != index and (not is_settled or texts[first] == texts[index]):
            repeated.append((first, index))
    labels = _period_labels(table, headers, positions)
    if "hour_quarter" in positions:
        quarter = positions.pop("hour_quarter")
        if "period" in positions and texts[positions["period"]] in HOUR_HEADERS:
            counts_the_day = any(text.isdecimal() and int(text) > 4 for text in grid.sample(row, quarter))
            positions["period" if counts_the_day else "hour_quarter"] = quarter
        elif not labels and "start" not in positions:
            positions.setdefault("period", quarter)
    if not labels and (table.has_periods or "time" in table.columns):
        _place_in_time("start" if table.has_periods else "time", positions, grid, row)
    return Layout(table, row, headers, positions, labels, repeated)


def _absent_numbers(table: Table, positions: dict[str, int]) -> list[str]:
    numbers = (
        name for name, column in table.columns.items() if column.type == "decimal" and not column.optional
    )
    return [name for name in numbers if name not in positions]


def _period_labels(table: Table, headers: list[str], positions: dict[str, int]) -> dict[int, PeriodLabel]:
    is_long = "period" in positions or "start" in positions
    if is_long or not table.has_periods or len(_absent_numbers(table, positions)) != 1:
        return {}
    labels = {index: label for index, text in enumerate(headers) if (label := period_label(text))}
    return labels if len({label.clock is None for label in labels.values()}) == 1 else {}


def _place_in_time(instant: str, positions: dict[str, int], grid: Grid, row: int) -> None:
    """Settles which columns say when a row is by what they hold: `hora` may be a number or a time of day."""

    def sample(role: str) -> list[str]:
        return grid.sample(row, positions[role]) if role in positions else []

    for role in ("period", instant, "clock"):
        values = sample(role)
        if "date" in positions and 2 * sum(map(is_clock, values)) > len(values):
            if role == "period" or "period" not in positions:
                positions["clock"] = positions.pop(role)
        elif role != instant and 2 * sum(":" in text for text in values) > len(values):
            positions.setdefault(instant, positions.pop(role))
    # The first hundred samples of many units may all be at midnight.
    has_time = re.compile(r"\d:\d\d") if instant == "time" else _TIME_OF_DAY
    if "date" in positions and "period" in positions:
        unused = [instant, "clock"]
    elif instant in positions:
        unused = ["date", "period", "clock", "hour_quarter"]
    elif "clock" not in positions and any(map(has_time.search, sample("date"))):
        positions[instant] = positions["date"]
        unused = ["date"]
    else:
        unused = ["hour_quarter"]
    for role in unused:
        positions.pop(role, None)
