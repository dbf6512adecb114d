"""Finds a grid's header row, and which table it holds: by its name, else by that header."""

import re
from dataclasses import replace

from cuadre.core.settings.reading import FileSettings
from cuadre.core.tables import Table, input_tables
from cuadre.errors import InputError
from cuadre.messages import Message, either, joined
from cuadre.reading.grids.headers import HEADER_SEARCH_ROWS, known_header_count, unit_of
from cuadre.reading.grids.sheets import Grid
from cuadre.reading.grids.words import folded, folded_words
from cuadre.reading.tables.contradictions import contradictions
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meters import says_meters
from cuadre.reading.tables.names import is_mentioned, named_table

IGNORE_HINT = Message(". If it is not input, add it to reading.ignore in cuadre.toml")


def find_layout(grid: Grid, table_name: str | None, settings: FileSettings) -> Layout | None:
    """The table that the grid is or is nearest to; nothing if neither its name nor its header is one's."""
    layout = _nearest_layout(grid, table_name, settings)
    is_in_doubt = layout and layout.table.name == "meters" and not (table_name or layout.missing)
    if layout and is_in_doubt and not _speaks_of_meters(layout):
        problem = Message(
            "has units, periods and energies, so it could be meters or redispatches, a programme or a "
            "forecast; start its name with its table's, such as `medidas`"
        )
        raise InputError([layout.fault(problem + IGNORE_HINT + _or_as_its_table(layout))])
    return layout


def _nearest_layout(grid: Grid, table_name: str | None, settings: FileSettings) -> Layout | None:
    top = grid.top[: 1 if grid.format == "Parquet" else HEADER_SEARCH_ROWS]
    counts = [known_header_count(cells) for cells in top]
    rows = sorted((row for row, count in enumerate(counts) if count), key=lambda row: -counts[row])[:3]

    def at_best_row(table: Table, is_named: bool = False) -> Layout:
        layouts = (Layout(table, grid, row, settings, is_named) for row in rows or [0])
        return min(layouts, key=lambda one: (len(one.missing), -len(one.positions), one.header_row))

    name = table_name or named_table(grid)
    named = at_best_row(input_tables()[name], is_named=True) if name else None
    if not rows or (named and (table_name or not named.missing)):
        return named
    layouts = [at_best_row(table) for table in input_tables().values()]
    whole = [layout for layout in layouts if _is_whole(layout)]
    if named:
        # A name gives way only to a table that reads more: `schedules` without its programme is not `meters`.
        whole = [layout for layout in whole if _read(layout) > _read(named) or len(_read(named)) < 2]
        whole = [layout for layout in whole if not _has_stray_figures(layout, named)]
    most = max(len(_read(layout)) for layout in layouts)
    if fullest := [layout for layout in whole if len(_read(layout)) == most]:
        return _only_one(grid, fullest, layouts)
    near = [layout for layout in layouts if layout.missing]
    nearest = min(near, key=lambda layout: (-len(_read(layout)), len(layout.missing)))
    return named or (nearest if most > 1 else None)


def check_layout(layout: Layout) -> None:
    """Refuses a table that is not quite one."""
    row = None if layout.grid.format == "Parquet" else layout.header_row + 1
    faults = [layout.fault(problem, row) for problem in _header_problems(layout)]
    for number, cells in enumerate(layout.grid.top[: layout.header_row], start=1):
        if not layout.missing and _is_data(cells, layout):
            problem = Message(
                "looks like data, but lies above the header in row {row}; move it below, or remove it",
                row=row,
            )
            faults.append(layout.fault(problem, number))
    if faults:
        raise InputError(faults)


def _header_problems(layout: Layout) -> list[Message]:
    if _is_in_one_cell(layout):
        return [
            Message(
                "its header is all in one cell; in Excel, split it at the commas with Data > Text to Columns"
            )
        ]
    if layout.missing:
        return [_lack(layout)]
    return [_repetition(layout)] if layout.repeated else contradictions(layout)


def _lack(layout: Layout) -> Message:
    table = layout.table
    why = Message("is most like {table}", table=table.name)
    if named_table(layout.grid) == table.name:
        why = Message("is named as {table}", table=table.name)
    found = ", ".join(filter(None, layout.headers))[:200] or Message("no text")
    problem = Message(
        "{why}, but has no column {missing}; its header has {found}. Add or rename a column, so that it has "
        "{headers}",
        why=why,
        missing=", ".join(layout.missing),
        found=found,
        headers=_lacking_headers(layout),
    )
    problem += IGNORE_HINT
    per_unit = replace(layout, settings=FileSettings(column_per_unit=True), is_named=True)
    if "unit" in layout.missing and not per_unit.missing:
        paste = layout.paste(table=table.name, column_per_unit=True)
        problem += Message(
            ". If each column of figures is a unit of {table}, headed by its code, {paste}",
            table=table.name,
            paste=paste,
        )
    return problem


def _lacking_headers(layout: Layout) -> Message:
    accepted = ([name, *layout.table.columns[name].aliases[:3]] for name in layout.missing)
    return joined(Message("; and "), (either(map(repr, names)) for names in accepted))


def _or_as_its_table(layout: Layout) -> Message:
    table = layout.table.name
    return Message(". Or, for {table}, {paste}", table=table, paste=layout.paste(table=table))


def _repetition(layout: Layout) -> Message:
    first, second = (layout.headers[index] for index in layout.repeated[0])
    problem = Message("the columns {first!r} and {second!r} mean the same", first=first, second=second)
    if folded(first) == folded(second):
        return problem + Message("; remove or rename one")
    paste = layout.ignoring(*(at for _, at in layout.repeated))
    return problem + Message(". To read {first!r} alone, {paste}", first=first, paste=paste)


def _read(layout: Layout) -> set[int]:
    """The grid's columns that the table has a use for, but for those that are a period each."""
    return layout.read - layout.labels.keys()


def _has_stray_figures(layout: Layout, named: Layout) -> bool:
    """Whether a column that the layout leaves out may be the figure that the named table lacks."""
    if len(named.missing) != 1 or named.table.columns[named.missing[0]].type != "decimal":
        return False
    samples = map(layout.sample, layout.unread)
    return any(sample and all(re.fullmatch(r"-?[\d.,]+", text) for text in sample) for sample in samples)


def _is_whole(layout: Layout) -> bool:
    """A header with no number in it is not taken for a table whose numbers are all optional."""
    numbers = {name for name, column in layout.table.columns.items() if column.type == "decimal"}
    needs_one = layout.table.has_periods and numbers and not layout.labels
    return not layout.missing and (not needs_one or not numbers.isdisjoint(layout.positions))


def _only_one(grid: Grid, fullest: list[Layout], layouts: list[Layout]) -> Layout:
    mentioned = [layout for layout in fullest if is_mentioned(grid, layout.table)]
    mentioned = mentioned or [one for one in fullest if one.table.name == "meters" and says_meters(grid.name)]
    if len(mentioned) == 1:
        return mentioned[0]
    names = [layout.table.name for layout in fullest]
    fullest = [layout for layout in fullest if layout.table.yields_to not in names]
    rivals = fullest + [
        other
        for other in layouts
        if _read(other) >= _read(fullest[0]) - {fullest[0].positions.get("direction", -1)}
        and other.table.yields_to != fullest[0].table.name
        and (_may_be(grid, other) or _is_priced_otherwise(other, fullest[0]))
    ]
    if len(rivals) > 1:
        tables = either(rival.table.name for rival in rivals)
        problem = Message(
            "could be {tables}; check its header, and start its name with the table's", tables=tables
        )
        for rival in (one for one in rivals if one.missing):
            problem += Message(
                ". As {table}, it also needs a column headed {headers}",
                table=rival.table.name,
                headers=_lacking_headers(rival),
            )
        # People paste what they are offered, so no table is picked out of several that fit.
        raise InputError(
            [rivals[0].fault(problem + _or_as_its_table(rivals[0]) if len(fullest) == 1 else problem)]
        )
    return fullest[0]


def _speaks_of_meters(layout: Layout) -> bool:
    point = "cups" if "point" in layout.positions else ""  # Under whatever header.
    return says_meters(" ".join([layout.grid.name, point, *(layout.headers[index] for index in layout.read)]))


def _may_be(grid: Grid, layout: Layout) -> bool:
    """Whether the grid's name or an unread column points to the one column that the table lacks."""
    if len(layout.missing) != 1:
        return False
    column = layout.table.columns[layout.missing[0]]
    words = {folded(word) for word in column.spellings}
    clues = {word for title in grid.titles for word in folded_words(title)}
    clues.update(folded(text) for index in layout.unread for text in layout.sample(index))
    is_misspelt = column.name in map(layout.resembling_column, layout.unread)
    return is_misspelt or not words.isdisjoint(clues) or is_mentioned(grid, layout.table)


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
    if len(required) <= 2 or not all(index < len(cells) and cells[index] for _, index in required):
        return False
    return bool(numbers) and all(re.match(r"-?\d", cells[at]) for at in numbers)
