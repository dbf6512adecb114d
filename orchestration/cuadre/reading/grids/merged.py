"""The merged cells of a workbook, which its reader gives as one value and some empty cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import fastexcel
import polars as pl
from defusedxml import ElementTree

_RANGE = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]+)(\d+):([A-Z]+)(\d+)")
_ODS_CONTENT = "content.xml"
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CHUNK_BYTES = 4 << 20
_LONGEST_TAG_BYTES = 100


class Merge(NamedTuple):
    """Rows and columns of the grid, from 0. The value lies in the first of each."""

    rows: range
    columns: range


def merged_ranges(path: Path, sheet: str, first_column: int) -> list[Merge]:
    """`first_column` is where the grid starts in the sheet. An xlsb workbook shows no merges."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            read = _ods_merges if _ODS_CONTENT in archive.namelist() else _xlsx_merges
            merges = list(read(archive, sheet))
    else:
        merges = _xls_merges(path, sheet)
    return [
        Merge(rows, range(columns.start - first_column, columns.stop - first_column))
        for rows, columns in merges
        if columns.start >= first_column
    ]


def _xlsx_merges(archive: zipfile.ZipFile, sheet: str) -> Iterator[Merge]:
    found: set[tuple[bytes, bytes, bytes, bytes]] = set()
    with suppress(zipfile.BadZipFile, KeyError), archive.open(_part_of(archive, sheet)) as part:
        tail = b""
        while chunk := part.read(_CHUNK_BYTES):
            text = tail + chunk
            # A range that the chunk cuts short is found whole in the next one.
            found.update(
                (one[1], one[2], one[3], one[4]) for one in _RANGE.finditer(text) if one.end() < len(text)
            )
            tail = text[-_LONGEST_TAG_BYTES:]
    for left, top, right, bottom in sorted(found):
        yield Merge(range(int(top) - 1, int(bottom)), range(_column(left), _column(right) + 1))


def _ods_merges(archive: zipfile.ZipFile, sheet: str) -> Iterator[Merge]:
    content = archive.read(_ODS_CONTENT)
    tables = ElementTree.fromstring(content).iter(f"{_ODS}table") if b"-spanned" in content else ()
    for table in (table for table in tables if table.get(f"{_ODS}name") == sheet):
        top = 0
        for row in table.iter(f"{_ODS}table-row"):
            left = 0
            for cell in row:
                height, width = (
                    int(cell.get(f"{_ODS}number-{way}-spanned", 1)) for way in ("rows", "columns")
                )
                repeats = int(cell.get(f"{_ODS}number-columns-repeated", 1))
                for column in range(left, left + repeats) if height * width > 1 else ():
                    yield Merge(range(top, top + height), range(column, column + width))
                left += repeats
            top += int(row.get(f"{_ODS}number-rows-repeated", 1))


def _xls_merges(path: Path, sheet: str) -> list[Merge]:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ignore_workbook_corruption": True}
    try:
        with xlrd.open_workbook(path, logfile=io.StringIO(), **options) as workbook:
            spans = workbook.sheet_by_name(sheet).merged_cells
    except Exception as error:  # it has no one exception for a file that it cannot read
        raise fastexcel.FastExcelError(
            f"its merged cells cannot be read; save it as .xlsx: {error}"
        ) from error
    return [Merge(range(top, bottom), range(left, right)) for top, bottom, left, right in spans]


def filled_down(cells: pl.DataFrame, merges: list[Merge]) -> tuple[pl.DataFrame, list[Merge]]:
    """Repeats each merged value in the rows that hold anything else. Also gives the merges that matter."""
    is_used = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series().to_list()
    columns = cells.get_columns()
    copies: dict[int, dict[int, str]] = {}
    kept = []
    for rows, across in merges:
        if rows.start >= cells.height or across.start >= cells.width:
            continue
        if (value := columns[across.start][rows.start]) is None:
            continue
        below = [row for row in range(rows.start + 1, min(rows.stop, cells.height)) if is_used[row]]
        copies.setdefault(across.start, {}).update(dict.fromkeys(below, value))
        if below or len(across) > 1:
            kept.append(Merge(rows if below else rows[:1], across))
    for index, by_row in copies.items():
        if by_row:
            columns[index] = columns[index].scatter(sorted(by_row), [by_row[row] for row in sorted(by_row)])
    return pl.DataFrame(columns), sorted(kept, key=lambda merge: (merge.rows.start, merge.columns.start))


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}"))
        for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    ids = {
        node.get("name"): value
        for node in book.iterfind(".//{*}sheet")
        for key, value in node.items()
        if key.endswith("}id")
    }
    target: str = {link.get("Id"): link.get("Target", "") for link in links}[ids[sheet]]
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
