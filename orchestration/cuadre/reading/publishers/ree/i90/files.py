"""Recognises the I90 report's files, and reads each of their sheets."""

import re
from collections.abc import Iterator
from contextlib import suppress

import polars as pl
from python_calamine import CalamineSheet

from cuadre.errors import InputError
from cuadre.messages import Message
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.text import head_text
from cuadre.reading.grids.delimited import separator_of
from cuadre.reading.grids.sheets import trimmed_rows, with_row_numbers
from cuadre.reading.grids.workbooks import opened_workbook, sheet_cells
from cuadre.reading.publishers.common.columns import text_grid, tidy_grid
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.text import head_rows, whole_text
from cuadre.reading.publishers.common.values import base_name
from cuadre.reading.publishers.ree.i90.contents import is_wanted, reader_of
from cuadre.reading.publishers.ree.i90.header import TOP_ROWS, Header
from cuadre.reading.publishers.ree.i90.sheet import Sheet

_WORKBOOK_MARKS = (b"\xd0\xcf\x11\xe0", b"PK\x03\x04")
# Looking inside a workbook means parsing it, which a user's large one should not pay for twice.
_LOOKED_INTO_BYTES = 2_000_000


def _number(name: str) -> int | None:
    match = re.search("i90dia[ _-]?([0-9]{2})(?![0-9])", name.lower())
    return int(match[1]) if match else None


def _is_marked(top_rows: list[list[str]]) -> bool:
    header = Header.find(top_rows)
    return header is not None and header.is_marked


def is_csv(source: SourceFile) -> bool:
    top_rows = head_rows(source)
    return _is_marked(top_rows) or bool(top_rows and _number(base_name(source.name)) is not None)


def read_csv(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    number = _number(base_name(source.name))
    if not _is_read(log, head_rows(source), number):
        log.note("info", "not_read", Message("Nothing on this sheet of the I90 report is settled here."))
        return
    text, mark = whole_text(source, log), separator_of(head_text(source.head))
    earlier, _, last_line = text.rpartition("\n")
    if last_line.strip() and last_line.count(mark) < earlier.rpartition("\n")[2].count(mark):
        problem = Message("the file ends in the middle of this row, so it is cut short")
        raise log.fault(problem, text.count("\n") + 1)
    yield from _pieces(log, text_grid(source, log), number, "." if mark == "," else ",")


def is_workbook(source: SourceFile) -> bool:
    if not source.head.startswith(_WORKBOOK_MARKS):
        return False
    with suppress(InputError), opened_workbook(source) as workbook:
        names = workbook.sheet_names
        if any(_number(name) is not None for name in names):
            return True
        sheets = (workbook.get_sheet_by_name(name, load_merged_cells=False) for name in names)
        is_small = source.path.stat().st_size <= _LOOKED_INTO_BYTES
        return is_small and any(_is_marked(_top_rows(sheet)) for sheet in sheets)
    return False


def read_workbook(source: SourceFile, file_log: FileLog) -> Iterator[Piece]:
    report, passed_over = Report(), []
    with opened_workbook(source) as workbook:
        for name in workbook.sheet_names:
            log = FileLog(f"{source.name}#{name}", file_log.settings, file_log.findings)
            number = _number(name)
            if number is None and len(workbook.sheet_names) == 1:
                number = _number(base_name(source.name))
            if log.settings.reading.ignores(log.name):
                continue
            sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)
            with report.catching(log.name):
                if _is_read(log, _top_rows(sheet), number):
                    grid = tidy_grid(with_row_numbers(sheet_cells(sheet), 1))
                    yield from _pieces(log, grid, number, None)
                elif number is None:
                    message = Message("The sheet is not read: it is not one of the I90 report's.")
                    log.note("warning", "not_read", message)
                else:
                    passed_over.append(name)
    report.raise_faults()
    if passed_over:
        message = Message("Nothing is read from these sheets: {sheets}.", sheets=", ".join(passed_over))
        file_log.note("info", "not_read", message)


def _top_rows(sheet: CalamineSheet) -> list[list[str]]:
    return trimmed_rows(sheet_cells(sheet, TOP_ROWS).tail(min(TOP_ROWS, sheet.height)))


def _is_read(log: FileLog, top_rows: list[list[str]], number: int | None) -> bool:
    header = Header.find(top_rows)
    if header is None:
        # A sheet with no data has only its preamble, or a notice.
        if is_wanted(number) and any(sum(map(bool, cells)) > 4 for cells in top_rows):
            raise log.fault(Message("expected a header with 'Unidad de Programación' in the first rows"))
        return False
    return (number is not None or header.is_marked) and reader_of(log, header, number) is not None


def _pieces(log: FileLog, grid: pl.DataFrame, number: int | None, usual_mark: str | None) -> Iterator[Piece]:
    header = Header.find(trimmed_rows(grid.drop("source_row").head(TOP_ROWS)))
    read = header and reader_of(log, header, number)
    if header and read and grid.height > len(header.rows):
        if piece := read(Sheet.of(log, header, grid[len(header.rows) :], usual_mark)):
            yield piece
    else:
        log.note("info", "not_read", Message("The sheet has no rows."))
