"""Splits CSV and TSV files into cells. Polars takes regular blocks, and Python's `csv` the untidy ones."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

import polars as pl

from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.text import TextFile
from cuadre.reading.grids.headers import HEADER_SEARCH_ROWS, known_header_count
from cuadre.reading.grids.sheets import TOP_ROWS, Grid, file_title, with_row_numbers
from cuadre.reading.grids.two_rows import join_header
from cuadre.reading.grids.words import trimmed

BLOCK_BYTES = 8 << 20
_TOP_BYTES = 128 << 10
_USUAL_MARKS = {",": ".", ";": ",", "\t": None, "|": None}

# The cells of a record, with its first and last line.
Record = tuple[list[str], int, int]


def delimited_grid(file: SourceFile, encoding: str | None) -> Grid:
    text = TextFile(file.name, file.path, encoding)
    _, first_block = next(text.blocks(_TOP_BYTES), (1, b""))
    separator = separator_of(first_block.decode(), known_header_count)
    top = _top_records(first_block.decode(), separator)
    cells = [[trimmed(cell) for cell in cells] for cells, _, _ in top]
    if (row := join_header(cells)) is not None:
        (_, first, _), (_, _, last) = top[row : row + 2]
        top[row : row + 2] = (cells[row], first, last), ([], last, last)

    def rows(blocks: Iterable[tuple[int, bytes]], header: int, report: Report) -> Iterator[pl.DataFrame]:
        return _Splitter(text, separator, top[header:], report).rows(blocks)

    return Grid(
        file.name,
        "TSV" if separator == "\t" else "CSV",
        (file_title(file.name),),
        cells,
        lambda header, report: rows(text.blocks(BLOCK_BYTES), header, report),
        usual_mark=_USUAL_MARKS[separator],
        separator=separator,
        rough_row_count=file.path.stat().st_size * first_block.count(b"\n") // max(1, len(first_block)),
        glance=partial(rows, [(1, first_block)]),
    )


class _Splitter:
    """One pass over the rows of a file, whose `top` begins at its header."""

    def __init__(self, text: TextFile, separator: str, top: list[Record], report: Report) -> None:
        self.text, self.separator, self.report = text, separator, report
        names, _, self.header_line = top[0]
        self.width = self.named = len(names)
        below = [cells for cells, _, _ in top[1:] if any(map(trimmed, cells))]
        if below and all(len(cells) == self.named + 1 and not trimmed(cells[-1]) for cells in below):
            self.width += 1  # Every row, but not the header, ends in a separator.

    def rows(self, blocks: Iterable[tuple[int, bytes]]) -> Iterator[pl.DataFrame]:
        for line, block in blocks:
            while line <= self.header_line and block:
                line, block = line + 1, block.partition(b"\n")[2]
            if block:
                yield self._split(block, line)
        if self.text.guessed == "cp1252":
            message = Message(
                "is not UTF-8, so it was read as Windows-1252; reading.encoding names another encoding"
            )
            self.report.note("info", "input_encoding", self.text.name, message)

    def _split(self, block: bytes, line: int) -> pl.DataFrame:
        schema = {str(index): pl.String() for index in range(self.width)}
        is_ended = block.endswith(b"\n")
        if not is_ended and self._is_cut_short(block):
            problem = Message(
                "the file ends in the middle of this row, so it is cut short; export or copy it again"
            )
            self.report.refuse(Fault(self.text.name, problem, line + block.count(b"\n")))
        if b'"' not in block or not re.search(rb'[,;\t|] +"|\n +"', block):
            with suppress(pl.exceptions.PolarsError):
                cells = pl.read_csv(
                    block,
                    has_header=False,
                    separator=self.separator,
                    schema=schema,
                    missing_columns="insert",
                    truncate_ragged_lines=False,
                )
                has_surplus = self.width > self.named and cells[str(self.named)].count()
                if not has_surplus and cells.height == block.count(b"\n") + (not is_ended):
                    return with_row_numbers(cells, line)
        rows = list(self._untidy_rows(block, line))
        return pl.DataFrame(rows, schema=schema | {"source_row": pl.Int64()}, orient="row")

    def _untidy_rows(self, block: bytes, line: int) -> Iterator[list[str | int | None]]:
        name, width, named, next_line = self.text.name, self.width, self.named, line
        try:
            for cells, first, last in records(block.decode(), self.separator, line):
                next_line = last + 1
                if last > first and any(
                    "\n" in one and one.count(self.separator) >= named - 1 for one in cells
                ):
                    problem = Message(
                        "a quote opens here and takes in the rows below it; close it, or remove it"
                    )
                    self.report.refuse(Fault(name, problem, first))
                elif any(map(trimmed, cells[named:])) or (len(cells) > width and any(map(trimmed, cells))):
                    problem = Message(
                        "has {count} fields, but the header has {named}; put quotes around any cell that "
                        "holds a {separator!r}",
                        count=len(cells),
                        named=named,
                        separator=self.separator,
                    )
                    if self.separator == ",":
                        problem += Message(", such as a number with a decimal comma")
                    self.report.refuse(Fault(name, problem, first))
                else:
                    yield [*(cell or None for cell in cells[:width]), *[None] * (width - len(cells)), first]
        except csv.Error:
            problem = Message("a quote opens here and is never closed; close it, or remove it")
            raise InputError([Fault(name, problem, next_line)]) from None

    def _is_cut_short(self, block: bytes) -> bool:
        last = block[block.rfind(b"\n") + 1 :]
        if b'"' in last:
            return bool(last.count(b'"') % 2 and block.count(b'"') % 2)
        fields = last.count(self.separator.encode()) + 1
        return 1 < fields < self.named and not re.match(rb"(?i)\W*(total|suma|$)", last)


def records(text: str, separator: str, line: int = 1) -> Iterator[Record]:
    reader = csv.reader(io.StringIO(text, newline="\n"), delimiter=separator, skipinitialspace=True)
    first = line
    for cells in reader:
        last = line + reader.line_num - 1
        yield cells, first, last
        first = last + 1


def separator_of(text: str, header_count: Callable[[list[str]], int] = lambda cells: 0) -> str:
    """The one that shows the most headers, else that splits most rows. A comma may be a decimal mark.

    `csv.Sniffer` gives up on a file with a title or a closing line, and most of ours have one.
    """

    def fit(separator: str) -> tuple[int, bool, int]:
        rows = [cells for cells, _, _ in _top_records(text, separator)]
        split_count = sum(len(cells) > 1 for cells in rows)
        is_usual = separator != "," and 2 * split_count > sum(map(bool, rows))
        return max(map(header_count, rows[:HEADER_SEARCH_ROWS]), default=0), is_usual, split_count

    separators = [separator for separator in _USUAL_MARKS if separator in text] or [","]
    return max(separators, key=fit) if len(separators) > 1 else separators[0]


def _top_records(text: str, separator: str) -> list[Record]:
    top: list[Record] = []
    with suppress(csv.Error):  # Reading the rows names the fault.
        top.extend(islice(records(text, separator), TOP_ROWS))
    return top
