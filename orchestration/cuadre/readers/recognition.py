"""Finds a grid's header row, and which table it holds: by its name, else by that header."""

import re
from functools import cache

from cuadre.errors import Fault, InputError
from cuadre.readers.contradictions import contradictions
from cuadre.readers.grids import Grid
from cuadre.readers.headers import HEADER_SEARCH_ROWS, known_header_count, unit_of
from cuadre.readers.layout import Layout, lay_out
from cuadre.readers.words import folded, folded_words
from cuadre.rulebook import seed_rows
from cuadre.settings.reading import FileSettings
from cuadre.tables import Table, input_tables

IGNORE_HINT = "If it is not input, add it to reading.ignore in cuadre.toml"


def find_layout(grid: Grid, table_name: str | None = None) -> Layout | None:
    """The table that the grid is or is nearest to; nothing if neither its name nor its header is one's."""
    top = grid.top[: 1 if grid.format == "Parquet" else HEADER_SEARCH_ROWS]
    counts = [known_header_count(cells) for cells in top]
    rows = sorted((row for row, count in enumerate(counts) if count), key=lambda row: -counts[row])[:3]
    name = table_name or _named(grid)
    named = _best_row(input_tables()[name], grid, rows or [0]) if name else None
    if not rows or (named and (table_name or not named.missing)):
        return named
    layouts = [_best_row(table, grid, rows) for table in input_tables().values()]
    whole = [layout for layout in layouts if _is_whole(layout)]
    if named:
        # A name gives way only to a table that reads more: `schedules` without its programme is not `meters`.
        whole = [layout for layout in whole if _read(layout) > _read(named) or len(_read(named)) < 2]
    most = max(len(_read(layout)) for layout in layouts)
    if fullest := [layout for layout in whole if len(_read(layout)) == most]:
        return _only_one(grid, fullest, layouts)
    near = [layout for layout in layouts if layout.missing]
    nearest = min(near, key=lambda layout: (-len(_read(layout)), len(layout.missing)))
    return named or (nearest if most > 1 else None)


def check_layout(grid: Grid, layout: Layout, settings: FileSettings) -> None:
    """Refuses a table that is not quite one."""
    row = None if grid.format == "Parquet" else layout.header_row + 1
    problems = [
        f"the columns {layout.headers[a]!r} and {layout.headers[b]!r} mean the same"
        for a, b in layout.repeated
    ]
    if _is_in_one_cell(layout):
        problems = [
            "its header is all in one cell; in Excel, split it at the commas with Data > Text to Columns"
        ]
    elif not layout.missing:
        problems += contradictions(grid, layout, settings)
    else:
        why = "is named as" if _named(grid) == layout.table.name else "is most like"
        found = ", ".join(filter(None, layout.headers))[:200] or "nothing"
        lacks = ", ".join(layout.missing)
        problems.append(
            f"{why} {layout.table.name}, but has no column {lacks}; its header has {found}. {IGNORE_HINT}"
        )
    faults = [Fault(grid.name, problem, row) for problem in problems]
    for number, cells in enumerate(grid.top[: layout.header_row], start=1):
        if not layout.missing and _is_data(cells, layout):
            faults.append(
                Fault(grid.name, f"looks like data, but lies above the header in row {row}", number)
            )
    if faults:
        raise InputError(faults)


def table_named(title: str) -> str | None:
    """The table with the longest name that starts the title."""
    names = [name for name in _table_names() if folded(title).startswith(name)]
    return _table_names()[max(names, key=len)] if names else None


@cache
def _table_names() -> dict[str, str]:
    tables = input_tables().values()
    return {folded(name): table.name for table in tables for name in (table.name, *table.aliases)}


def _named(grid: Grid) -> str | None:
    return next(filter(None, map(table_named, grid.titles)), None)


def _is_mentioned(grid: Grid, table: Table) -> bool:
    return any(
        folded(name) in folded(title) for name in (table.name, *table.aliases) for title in grid.titles
    )


def _best_row(table: Table, grid: Grid, rows: list[int]) -> Layout:
    layouts = (lay_out(table, grid, row) for row in rows)
    return min(layouts, key=lambda layout: (len(layout.missing), -len(layout.positions), layout.header_row))


def _read(layout: Layout) -> set[int]:
    """The grid's columns that the table has a use for; a mere cross-check does not count."""
    is_checked_only = "direction" not in layout.table.columns
    return {
        index for role, index in layout.positions.items() if not (role == "direction" and is_checked_only)
    }


def _is_whole(layout: Layout) -> bool:
    """A header with no number in it is not taken for a table whose numbers are all optional."""
    numbers = {name for name, column in layout.table.columns.items() if column.type == "decimal"}
    needs_one = layout.table.has_periods and numbers and not layout.labels
    return not layout.missing and (not needs_one or not numbers.isdisjoint(layout.positions))


def _only_one(grid: Grid, fullest: list[Layout], layouts: list[Layout]) -> Layout:
    if len(mentioned := [layout for layout in fullest if _is_mentioned(grid, layout.table)]) == 1:
        return mentioned[0]
    rivals = fullest + [
        other
        for other in layouts
        if _read(other) >= _read(fullest[0])
        and (_may_be(grid, other) or _is_priced_otherwise(other, fullest[0]))
    ]
    if len(rivals) > 1:
        problem = (
            f"could be {' or '.join(rival.table.name for rival in rivals)}; check its header and start its "
            "name with the table's, or set `table` under [reading.files]"
        )
        raise InputError([Fault(grid.name, problem)])
    return fullest[0]


def _may_be(grid: Grid, layout: Layout) -> bool:
    """Whether the grid's name or an unread column points to the one column that the table lacks."""
    if len(layout.missing) != 1:
        return False
    column = layout.table.columns[layout.missing[0]]
    codes = [row["code"] for row in seed_rows("redispatch_codes")] if column.name == "code" else []
    words = {folded(word) for word in [*codes, *column.spellings]}
    clues = {word for title in grid.titles for word in folded_words(title)}
    clues.update(folded(text) for index in layout.unread for text in grid.sample(layout.header_row, index))
    is_misspelt = column.name in map(layout.resembling_column, layout.unread)
    return is_misspelt or not words.isdisjoint(clues) or _is_mentioned(grid, layout.table)


def _is_priced_otherwise(layout: Layout, chosen: Layout) -> bool:
    """`fecha, hora, precio` is all of `reserve_prices`, but is likelier to be the price of energy."""
    prices = [
        {unit_of(column) for name, column in one.table.columns.items() if name in one.positions}
        & {"eurmw", "eurmwh"}
        for one in (layout, chosen)
    ]
    return len(layout.missing) == 1 and prices == [{"eurmwh"}, {"eurmw"}]


def _is_in_one_cell(layout: Layout) -> bool:
    """An Excel whose list separator is `;` opens a comma-separated template so, and pads it on saving."""
    filled = [header for header in layout.headers if header]
    if len(filled) == 1:
        return known_header_count(filled[0].split(",")) > 1
    return bool(filled) and filled[-1].endswith(";;")


def _is_data(cells: list[str], layout: Layout) -> bool:
    """Whether a row fills every required column, with numbers where they belong."""
    columns = [(layout.table.columns.get(role), index) for role, index in layout.positions.items()]
    required = [(column, index) for column, index in columns if column and not column.optional]
    numbers = [index for column, index in required if column.type in ("decimal", "integer", "date")]
    is_filled = all(index < len(cells) and cells[index] for _, index in required)
    return (
        len(required) > 2
        and is_filled
        and bool(numbers)
        and all(re.match(r"-?\d", cells[at]) for at in numbers)
    )
