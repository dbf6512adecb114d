"""Opens workbooks, and gives the cells of a sheet as text."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

import polars as pl
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    CellError,
    MergedCellsNotSupported,
    load_workbook,
)

from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.reading.files.model import SourceFile
from cuadre.reading.grids.stray_cells import ODS, ods_cells, refuse_stray_cells
from cuadre.reading.grids.words import NUMERIC_CELL

# A spreadsheet keeps a time of day as a time on this day.
_DAY_ZERO = datetime(1899, 12, 31)


class Merge(NamedTuple):
    """Rows and columns of the grid, from 0. The value lies in the first of each."""

    rows: range
    columns: range


@contextmanager
def opened_workbook(file: SourceFile) -> Iterator[CalamineWorkbook]:
    refuse_stray_cells(file)
    try:
        # Given a path, calamine would go by its extension.
        with load_workbook(io.BytesIO(file.path.read_bytes())) as workbook:
            yield workbook
    except (CalamineError, OverflowError) as error:
        reason = str(error).partition("\n")[0]
        problem = Message(
            "is not a workbook that can be read: damaged, cut short or locked by a password ({reason}); open "
            "it, and save it again without a password",
            reason=reason,
        )
        raise InputError([Fault(file.name, problem)]) from None


def sheet_cells(sheet: CalamineSheet, row_count: int | None = None) -> pl.DataFrame:
    """From row 1 and from the first column in use. Numbers are marked, and errors are spelt out."""
    rows = sheet.to_python(nrows=row_count, preserve_errors=True, empty_as_none=True)
    above = [None] * (sheet.start[0] if sheet.start else 0)
    return pl.DataFrame(
        pl.Series(str(index), [*above, *map(_text, cells)], pl.String)
        for index, cells in enumerate(zip(*rows, strict=True))
    )


def unmerged_cells(workbook: CalamineWorkbook, name: str, path: Path) -> tuple[pl.DataFrame, list[Merge]]:
    """Repeats each merged value in the rows that hold anything else. Also gives the merges that matter."""
    try:
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=True)
        corners = sheet.merged_cell_ranges
    except MergedCellsNotSupported:
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)
        corners = list(_ods_merged_ranges(path, name))
    cells = sheet_cells(sheet)
    if not corners or sheet.start is None:
        return cells, []
    is_used = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series().to_list()
    columns, merges = cells.to_dict(as_series=False), []
    for (top, left), (bottom, right) in sorted(corners):
        across = range(left - sheet.start[1], right - sheet.start[1] + 1)
        column = columns.get(str(across.start), [])
        if top >= len(column) or column[top] is None:
            continue
        below = [row for row in range(top + 1, min(bottom + 1, cells.height)) if is_used[row]]
        for row in below:
            column[row] = column[top]
        if below or len(across) > 1:
            merges.append(Merge(range(top, (bottom if below else top) + 1), across))
    return pl.DataFrame(columns, cells.schema), merges


def _text(cell: object) -> str | None:
    match cell:
        case None | str():
            return cell
        case bool():
            return str(cell).lower()
        case float() | int():
            return NUMERIC_CELL + str(cell).removesuffix(".0")
        case CellError():
            return cell.value
        case timedelta():
            cell = _DAY_ZERO + cell
        case time():
            cell = datetime.combine(_DAY_ZERO, cell)
        case date() if not isinstance(cell, datetime):
            cell = datetime.combine(cell, time())
    return str(cell)


def _ods_merged_ranges(path: Path, sheet: str) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    """calamine gives none for OpenDocument, where a merged price would then look like a missing one."""
    with zipfile.ZipFile(path) as archive:
        content = archive.read("content.xml")
    for name, rows, columns, cell in ods_cells(content) if b"-spanned" in content else ():
        height, width = (int(cell.get(f"{ODS}number-{what}-spanned", 1)) for what in ("rows", "columns"))
        for left in columns if name == sheet and height * width > 1 else ():
            yield (rows.start, left), (rows.start + height - 1, left + width - 1)
