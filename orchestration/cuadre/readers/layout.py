"""Finds a grid's header row, and which table it holds: by its name, else by that header."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache

from cuadre.errors import Fault, InputError
from cuadre.readers.grids import Grid
from cuadre.readers.headers import PeriodLabel, clock_text, header_words, known_header_count, period_label
from cuadre.readers.words import folded
from cuadre.rulebook import seed_rows
from cuadre.tables import Table, input_tables

_HEADER_SEARCH_ROWS = 40
_TIME_ROLES = ("period", "start", "time")


@dataclass(frozen=True)
class Layout:
    """`positions` maps each role to its column of the grid; `labels` holds the columns that are one period each."""

    table: Table
    header_row: int
    headers: list[str]
    positions: dict[str, int]
    labels: dict[int, PeriodLabel]
    missing: list[str]
    repeated: list[tuple[int, int]]
    by_name: bool = False

    @property
    def spread_column(self) -> str | None:
        """The column whose values lie under the period labels."""
        return _absent_numbers(self.table, self.positions)[0] if self.labels else None

    @property
    def unread(self) -> list[int]:
        read = {*self.positions.values(), *self.labels}
        return [index for index, header in enumerate(self.headers) if header and index not in read]

    def header(self, role: str) -> str:
        return self.headers[self.positions[role]] if role in self.positions else role


def find_layout(grid: Grid, table_name: str | None = None) -> Layout | None:
    """Nothing, if neither the name nor the header is a table's. Refuses a table that is not quite one."""
    counts = [
        known_header_count(cells)
        for cells in grid.top[: 1 if grid.format == "Parquet" else _HEADER_SEARCH_ROWS]
    ]
    rows = sorted((row for row, count in enumerate(counts) if count), key=lambda row: -counts[row])[:3]
    tables = input_tables()
    named = table_name or next(filter(None, map(table_named, grid.titles)), None)
    layout = _best_row(tables[named], grid, rows or [0]) if named else None
    if layout is None or (layout.missing and table_name is None):
        others = [_best_row(table, grid, rows) for table in tables.values()] if rows else []
        by_header = _by_header(grid, others, layout)
        if by_header is not None or layout is None:
            return by_header and _checked(grid, by_header)
    return _checked(grid, replace(layout, by_name=True))


def table_named(title: str) -> str | None:
    """The table with the longest name that starts the title."""
    names = [name for name in _table_names() if folded(title).startswith(name)]
    return _table_names()[max(names, key=len)] if names else None


def resembling_column(layout: Layout, index: int) -> str | None:
    """The absent column that an unread header may be a misspelling of."""
    words = {word: role for word, (role, _) in header_words(layout.table.name).items()}
    absent = [
        word for word, role in words.items() if role in layout.table.columns and role not in layout.positions
    ]
    close = get_close_matches(folded(layout.headers[index]), absent, n=1, cutoff=0.8)
    return words[close[0]] if close else None


@cache
def _table_names() -> dict[str, str]:
    tables = input_tables().values()
    return {folded(name): table.name for table in tables for name in (table.name, *table.aliases)}


def _best_row(table: Table, grid: Grid, rows: list[int]) -> Layout:
    layouts = (_laid_out(table, grid, row) for row in rows)
    return min(layouts, key=lambda layout: (len(layout.missing), -len(layout.positions), layout.header_row))


def _laid_out(table: Table, grid: Grid, row: int) -> Layout:
    headers = grid.top[row] if grid.top else []
    words = header_words(table.name)
    ranked = sorted(
        (words[folded(text)][1], index) for index, text in enumerate(headers) if folded(text) in words
    )
    positions: dict[str, int] = {}
    repeated = []
    for _, index in ranked:
        role = words[folded(headers[index])][0]
        first = positions.setdefault(role, index)
        is_settled = role in _TIME_ROLES or folded(headers[first]) == folded(role)
        if first != index and (not is_settled or folded(headers[first]) == folded(headers[index])):
            repeated.append((first, index))
    labels = _period_labels(table, headers, positions)
    if not labels:
        _place_in_time(table, positions, grid.top[row + 1 :])
    given = set(positions)
    if labels:
        given |= {"period", _absent_numbers(table, positions)[0]}
    if given & {"start", "clock"} and (given & {"start", "date"}):
        given |= {"date", "period", "time"}
    required = [name for name, column in table.columns.items() if not column.optional and name != "minutes"]
    return Layout(
        table, row, headers, positions, labels, [name for name in required if name not in given], repeated
    )


def _absent_numbers(table: Table, positions: dict[str, int]) -> list[str]:
    columns = table.columns.values()
    return [c.name for c in columns if c.type == "decimal" and not c.optional and c.name not in positions]


def _period_labels(table: Table, headers: list[str], positions: dict[str, int]) -> dict[int, PeriodLabel]:
    if (
        not table.has_periods
        or positions.keys() & {"period", "start"}
        or len(_absent_numbers(table, positions)) != 1
    ):
        return {}
    labels = {index: label for index, text in enumerate(headers) if (label := period_label(text))}
    return labels if len({label.clock is None for label in labels.values()}) == 1 else {}


def _place_in_time(table: Table, positions: dict[str, int], below: list[list[str]]) -> None:
    """Settles which columns say when a row is, by what they hold: `hora` may be a number or a time of day."""

    def sample(role: str) -> list[str]:
        index = positions.get(role)
        return (
            [] if index is None else [cells[index] for cells in below if index < len(cells) and cells[index]]
        )

    instant = "start" if table.has_periods else "time"
    if not table.has_periods and "time" not in table.columns:
        return
    if "hour_quarter" in positions and not positions.keys() & {"period", "start"}:
        positions["period"] = positions.pop("hour_quarter")
    for role in ("period", instant, "clock"):
        values = sample(role)
        if "date" in positions and 2 * sum(clock_text(text) is not None for text in values) > len(values):
            if role == "period" or "period" not in positions:
                positions["clock"] = positions.pop(role)
        elif role != instant and 2 * sum(":" in text for text in values) > len(values):
            positions.setdefault(instant, positions.pop(role))
    if "date" in positions and positions.keys() & {"period", "clock"}:
        if "period" in positions or instant not in positions:
            positions.pop(instant, None)
            return
    elif instant not in positions and any(":" in text and "00:00:00" not in text for text in sample("date")):
        positions[instant] = positions.pop("date")
    if instant in positions:
        for role in ("date", "period", "clock", "hour_quarter"):
            positions.pop(role, None)


def _by_header(grid: Grid, layouts: list[Layout], named: Layout | None) -> Layout | None:
    def declared(layout: Layout) -> set[int]:
        return {
            index
            for role, index in layout.positions.items()
            if role in layout.table.columns or role == "start"
        }

    whole = [layout for layout in layouts if not layout.missing]
    if named is not None:
        # A name gives way only to a table that reads more: `schedules` without its programme is not `meters`.
        whole = [layout for layout in whole if declared(layout) > declared(named) or len(declared(named)) < 2]
    if not whole:
        nearest = min(layouts, key=lambda layout: (-len(layout.positions), len(layout.missing)), default=None)
        return nearest if named is None and nearest and len(nearest.positions) > 1 else None
    best = max(whole, key=lambda layout: len(declared(layout)))
    rivals = [
        layout.table.name
        for layout in layouts
        if (layout in whole and len(declared(layout)) == len(declared(best)))
        or (declared(layout) >= declared(best) and _may_be_mistyped(grid, layout))
    ]
    if len(rivals) > 1:
        problem = (
            f"could be {' or '.join(rivals)}; check its header and start its name with the table's, "
            "or set `table` under [reading.files]"
        )
        raise InputError([Fault(grid.name, problem)])
    return best


def _may_be_mistyped(grid: Grid, layout: Layout) -> bool:
    """Whether an unread column is, by its spelling or by its values, the only one that the table lacks."""
    if len(layout.missing) != 1:
        return False
    column = layout.table.columns[layout.missing[0]]
    codes = [row["code"] for row in seed_rows("redispatch_codes")] if column.name == "code" else []
    words = {folded(word) for word in [*codes, *column.spellings]}
    below = grid.top[layout.header_row + 1 :]
    return any(
        resembling_column(layout, index) == column.name
        or any(folded(cells[index]) in words for cells in below if index < len(cells))
        for index in layout.unread
    )


def _checked(grid: Grid, layout: Layout) -> Layout:
    row = None if grid.format == "Parquet" else layout.header_row + 1
    faults = [
        Fault(
            grid.name,
            f"the columns {layout.headers[first]!r} and {layout.headers[second]!r} mean the same",
            row,
        )
        for first, second in layout.repeated
    ]
    if layout.missing:
        why = "is named as" if layout.by_name else "is not a table that Cuadre knows. It is nearest to"
        found = ", ".join(filter(None, layout.headers))[:200] or "nothing"
        problem = (
            f"{why} {layout.table.name}, but has no column {', '.join(layout.missing)}; its header has {found}. "
            "If it is not input, add it to reading.ignore"
        )
        faults.append(Fault(grid.name, problem, row))
    if faults:
        raise InputError(faults)
    return layout
