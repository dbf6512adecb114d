"""Formatted Excel workbooks, written row by row so that their size does not cost memory.

A message is written in the current language, wherever it stands: as a cell, a heading or a sheet's name.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from cuadre.language import language, speaking
from cuadre.messages import translated

# Excel's limits. One row of a sheet is its header.
SHEET_ROWS = 1_048_576
SHEET_NAME_LENGTH = 31
LIST_SEPARATOR = " | "

_ROWS_THAT_SET_WIDTHS = 200
_WIDEST_COLUMN = 70
_DAY_PATTERNS = {"en": "yyyy-mm-dd", "es": "dd/mm/yyyy"}
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#17324d"}

Row = Sequence[Any]


class Workbook:
    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book = book
        self._header = book.add_format(_HEADER)
        day = _DAY_PATTERNS[language()]
        self._day, self._moment = (book.add_format({"num_format": text}) for text in (day, f"{day} hh:mm"))
        self._decimal = cache(lambda places: book.add_format({"num_format": _decimal_pattern(places)}))

    def add_cover(self, name: str, title: str, facts: Iterable[tuple[str, Any]]) -> None:
        """A sheet of labelled facts."""
        sheet = self._book.add_worksheet(translated(name))
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 34)
        sheet.set_column(
            1, 1, 110, self._book.add_format({"text_wrap": True, "valign": "top", "align": "left"})
        )
        sheet.write_string(0, 0, translated(title), self._book.add_format({"bold": True, "font_size": 16}))
        label_format = self._book.add_format({"bold": True, "valign": "top", "text_wrap": True})
        for index, (label, value) in enumerate(facts, start=2):
            sheet.write_string(index, 0, translated(label), label_format)
            self._write_row(sheet, index, (None, value))

    def add_table(self, name: str, columns: Sequence[str], rows: Iterable[Row]) -> None:
        """Rows that do not fit on the sheet `name` continue on `name (2)`, and so on."""
        remaining = iter(rows)
        sample = list(islice(remaining, _ROWS_THAT_SET_WIDTHS))
        sheet, index, part = self._start_sheet(name, columns, sample), 0, 1
        for row in chain(sample, remaining):
            if index == SHEET_ROWS - 1:
                sheet.autofilter(0, 0, index, len(columns) - 1)
                index, part = 0, part + 1
                sheet = self._start_sheet(name, columns, sample, suffix=f" ({part})")
            index += 1
            self._write_row(sheet, index, row)
        sheet.autofilter(0, 0, index, len(columns) - 1)

    def _start_sheet(self, name: str, columns: Sequence[str], sample: list[Row], suffix: str = "") -> Any:
        sheet = self._book.add_worksheet(translated(name)[: SHEET_NAME_LENGTH - len(suffix)] + suffix)
        sheet.freeze_panes(1, 0)
        for position, column in enumerate(columns):
            longest = max(len(_text(value)) for value in [column, *(row[position] for row in sample)])
            sheet.set_column(position, position, min(longest + 4, _WIDEST_COLUMN))
            sheet.write_string(0, position, translated(column), self._header)
        return sheet

    def _write_row(self, sheet: Any, row: int, cells: Row) -> None:
        # The commonest kinds come first, since a workbook may have millions of cells.
        for column, value in enumerate(cells):
            if value is None:
                continue
            kind = type(value)
            if kind is str and "<r>" not in value:
                sheet.write_string(row, column, value)
            elif kind is int or kind is float:
                sheet.write_number(row, column, value)
            elif kind is Decimal:
                sheet.write_number(row, column, value, self._decimal(-value.as_tuple().exponent))
            elif kind is bool:
                sheet.write_boolean(row, column, value)
            elif isinstance(value, date):
                sheet.write_datetime(row, column, value, self._day if kind is date else self._moment)
            else:
                _write_text(sheet, row, column, _text(value))


def _decimal_pattern(places: int) -> str:
    digits = f"#,##0.{'0' * places}".rstrip(".")
    return f"{digits};[Red]-{digits}"


def _text(value: Any) -> str:
    return LIST_SEPARATOR.join(map(_text, value)) if isinstance(value, list) else str(translated(value))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    # XlsxWriter takes a string in <r>…</r> for its own markup; in fragments it is escaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)


@contextmanager
def new_workbook(path: Path) -> Iterator[Workbook]:
    options = {
        "constant_memory": True,
        "tmpdir": str(path.parent),
        "remove_timezone": True,
        "use_zip64": True,
    }
    try:
        # Naming the language spares each text a search of the environment.
        with speaking(language()), xlsxwriter.Workbook(path, options) as book:
            yield Workbook(book)
    except FileCreateError as error:
        raise OSError(str(error)) from error
