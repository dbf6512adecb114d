"""Refuses a workbook with a cell far outside its table, before calamine holds every empty cell between."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from xml.etree.ElementTree import Element

import polars as pl
from defusedxml import ElementTree
from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.reading.files.model import SourceFile

ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# A sheet may span this many cells, or else this many times those of the rows and columns that it uses.
_FREE_CELLS, _SLACK = 2_000_000, 10
# xlrd is slow, and a larger xls cannot span much more than it holds: the format ends at IV65536.
_SCANNED_XLS_BYTES = 4_000_000
_FILLED_CELL = r'\br="[A-Z]{1,3}\d+"(?:[^>]*[^/>])?>\s*<[^/]'

# For each row in use, one of its filled columns; and for each column in use, one of its filled rows.
Used = tuple[dict[int, int], dict[int, int]]


@lru_cache(maxsize=4)
def refuse_stray_cells(file: SourceFile) -> None:
    sheets: dict[str, Used] = {}
    with suppress(Exception):  # calamine names the damage.
        for sheet, row, column in _filled_cells(file):
            rows, columns = sheets.setdefault(sheet, ({}, {}))
            rows[row], columns[column] = column, row
    for sheet, (rows, columns) in sheets.items():
        bottom, right = max(rows), max(columns)
        if (bottom + 1) * (right + 1) > max(_FREE_CELLS, _SLACK * len(rows) * len(columns)):
            is_below = bottom / len(rows) > right / len(columns)
            row, column = (bottom, rows[bottom]) if is_below else (columns[right], right)
            cell = f"{xl_col_to_name(column)}{row + 1}"
            problem = Message(
                "the cell {cell} lies far outside the table, and may hold only a space; delete it", cell=cell
            )
            raise InputError([Fault(f"{file.name}#{sheet}", problem)])


def ods_cells(content: bytes) -> Iterator[tuple[str, range, range, Element]]:
    """The filled cells of an OpenDocument, each with its sheet and the rows and columns that repeat it."""
    for table in ElementTree.fromstring(content).iter(f"{ODS}table"):
        rows = range(0)
        for row in table.iter(f"{ODS}table-row"):
            rows, columns = _repeats(row, "rows", rows), range(0)
            for cell in row:
                columns = _repeats(cell, "columns", columns)
                if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                    yield table.get(f"{ODS}name", ""), rows, columns, cell


def _repeats(element: Element, what: str, previous: range) -> range:
    return range(previous.stop, previous.stop + int(element.get(f"{ODS}number-{what}-repeated", 1)))


def _filled_cells(file: SourceFile) -> Iterator[tuple[str, int, int]]:
    """At least one of each row and of each column in use."""
    if file.head.startswith(b"PK"):
        with zipfile.ZipFile(file.path) as archive:
            if "content.xml" not in archive.namelist():
                yield from _xlsx_cells(archive)
                return
            for sheet, rows, columns, _ in ods_cells(archive.read("content.xml")):
                yield from ((sheet, rows[end], columns[end]) for end in (0, -1))
    elif file.path.stat().st_size <= _SCANNED_XLS_BYTES:
        import xlrd

        for page in xlrd.open_workbook(file.path, io.StringIO(), use_mmap=False, ragged_rows=True).sheets():
            for row in range(page.nrows):
                yield from ((page.name, row, at) for at, kind in enumerate(page.row_types(row)) if kind)


def _xlsx_cells(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, int]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): link.get("Target").removeprefix("/xl/") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        part = next(parts[value] for name, value in sheet.items() if name.endswith("}id"))
        tags = pl.Series([archive.read(f"xl/{part}").decode()]).str.extract_all(_FILLED_CELL).explode()
        names = tags.str.extract(r"([A-Z]+\d+)").drop_nulls()
        columns, rows = names.str.extract("([A-Z]+)"), names.str.extract(r"(\d+)")
        is_new = columns.is_first_distinct() | rows.is_first_distinct()
        yield from ((sheet.get("name"), *xl_cell_to_rowcol(name)) for name in names.filter(is_new))
