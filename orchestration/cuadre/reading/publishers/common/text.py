"""Splits the publishers' text files into rows, also as a spreadsheet or an editor has saved them again."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import dropwhile, islice

from cuadre.messages import Message
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.text import TextFile, head_text
from cuadre.reading.grids.delimited import records, separator_of
from cuadre.reading.grids.words import folded, plain_words
from cuadre.reading.publishers.common.file_log import FileLog

CUT_SHORT = Message("the file is cut short: its last line should be *")
PADDING = " \t\xa0\ufeff\x1a\x00"
_HEAD_ROWS = 12
_QUOTED = re.compile(r'(?<![^,])"((?:[^"]|"")*)"(?![^,])')

Row = tuple[int, list[str]]
# A row's number, and its values by their folded names.
Record = tuple[int, dict[str, str]]


@lru_cache(maxsize=4)
def head_rows(source: SourceFile) -> list[list[str]]:
    text = head_text(source.head)
    if not text.lstrip().startswith(("<", "{", "[")):
        with suppress(csv.Error):
            return [cells for _, cells in islice(_csv_rows(text, separator_of(text)), _HEAD_ROWS)]
    return []


@lru_cache(maxsize=4)
def first_cell(source: SourceFile) -> str:
    """In plain words. A spreadsheet may have saved the whole line in it."""
    cell = next((cell for cells in head_rows(source) for cell in cells if cell), "")
    return plain_words(re.split("[;,]", cell)[0][:80])


def whole_text(source: SourceFile, log: FileLog) -> str:
    return TextFile(source.name, source.path, log.file_settings.encoding).text()


def text_rows(source: SourceFile, log: FileLog) -> list[Row]:
    """The rows that hold anything, with their line numbers."""
    rows: list[Row] = []
    try:
        rows.extend(_csv_rows(whole_text(source, log), separator_of(head_text(source.head))))
    except csv.Error as error:
        problem = Message("the file is damaged: {error}", error=error)
        raise log.fault(problem, rows[-1][0] + 1 if rows else 1) from error
    return rows


def csv_records(
    source: SourceFile, log: FileLog, is_header: Callable[[list[str]], bool], read: Collection[str]
) -> Iterator[Record]:
    """The rows under the header, which may come again. Each must reach the last column that is `read`."""
    (_, header), *rows = dropwhile(lambda row: not is_header(row[1]), text_rows(source, log))
    names = [folded(cell) for cell in header]
    last_read = max(index for index, name in enumerate(names) if name in read)
    for row, cells in rows:
        if len(cells) <= last_read or any(cells[len(header) :]):
            problem = Message("the row is cut short or damaged: expected {count} fields", count=len(header))
            log.fault(problem, row)
        elif cells != header:
            yield row, dict(zip(names, cells, strict=False))
    log.raise_faults()


def starred_rows(source: SourceFile, log: FileLog, has_title: bool = True) -> list[Row]:
    """The rows between the title and the closing `*`. Publishers quote nothing, so a quote is text."""
    lines: Iterable[tuple[int, str]] = enumerate(whole_text(source, log).split("\n"), 1)
    if separator_of(head_text(source.head)) != ";":
        lines = ((row, ";".join(cells)) for row, cells in text_rows(source, log))
    rows = list(_filled((row, map(_unwrapped, _unwrapped(line).split(";"))) for row, line in lines))
    end = next((index for index, (_, cells) in enumerate(rows) if cells[0] == "*"), len(rows))
    if end < len(rows) - 1:
        row, cells = rows[end + 1]
        value = ";".join(without_empty_end(cells))
        raise log.fault(Message("expected nothing after the closing *"), row, value=value)
    if end == len(rows):
        raise log.fault(CUT_SHORT, rows[-1][0] if rows else None)
    return rows[has_title:-1]


def without_empty_end(cells: list[str]) -> list[str]:
    filled = [index for index, cell in enumerate(cells) if cell]
    return cells[: filled[-1] + 1] if filled else []


def _unwrapped(text: str) -> str:
    """A spreadsheet may put quotes round a cell, or round each part of a line that it split at commas."""
    if '"' not in text:
        return text
    return _QUOTED.sub(lambda quoted: quoted[1].replace('""', '"'), text.strip(PADDING))


def _csv_rows(text: str, separator: str) -> Iterator[Row]:
    return _filled((line, cells) for cells, _, line in records(text, separator))


def _filled(rows: Iterable[tuple[int, Iterable[str]]]) -> Iterator[Row]:
    for line, padded in rows:
        cells = [cell.strip(PADDING) for cell in padded]
        # A first line such as `sep=;` tells Excel the separator.
        if any(cells) and not cells[0].startswith("sep="):
            yield line, cells
