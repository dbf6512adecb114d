"""Splits CSV and TSV files into cells. Polars takes regular blocks, and Python's `csv` the untidy ones."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice

import polars as pl

from cuadre.errors import Fault, InputError
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.text import TextFile
from cuadre.reading.grids.headers import HEADER_SEARCH_ROWS, known_header_count
from cuadre.reading.grids.sheets import TOP_ROWS, Grid, file_title, with_row_numbers
from cuadre.reading.grids.two_rows import joined_header
from cuadre.reading.grids.words import trimmed

BLOCK_BYTES = 8 << 20
_MEND_THE_QUOTE = "close it, or remove it"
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
    if joined := joined_header(cells):
        row, header = joined
        cells[row : row + 2] = header, []
        (_, first, _), (_, _, last) = top[row : row + 2]
        top[row : row + 2] = (header, first, last), ([], last, last)
    splitter = _Splitter(text, separator, top)
    return Grid(
        file.name,
        "TSV" if separator == "\t" else "CSV",
        (file_title(file.name),),
        cells,
        partial(splitter.rows, lambda: text.blocks(BLOCK_BYTES)),
        usual_mark=_USUAL_MARKS[separator],
        separator=separator,
        rough_row_count=file.path.stat().st_size * first_block.count(b"\n") // max(1, len(first_block)),
        glance=partial(splitter.rows, lambda: [(1, first_block)]),
    )


@dataclass(frozen=True)
class _Splitter:
    text: TextFile
    separator: str
    top: list[Record]

    def rows(
        self, blocks: Callable[[], Iterable[tuple[int, bytes]]], header: int, report: Report
    ) -> Iterator[pl.DataFrame]:
        names, _, header_line = self.top[header]
        width = len(names)
        below = [cells for cells, _, _ in self.top[header + 1 :] if any(map(trimmed, cells))]
        if below and all(len(cells) == width + 1 and not trimmed(cells[-1]) for cells in below):
            width += 1  # Every row, but not the header, ends in a separator.
        for line, block in blocks():
            start = 0
            while line <= header_line and start < len(block):
                start, line = block.find(b"\n", start) + 1 or len(block), line + 1
            block = block[start:]
            if block:
                yield self._split(block, line, width, len(names), report)
        if self.text.guessed == "cp1252":
            message = "is not UTF-8, so it was read as Windows-1252; reading.encoding names another encoding"
            report.note("info", "input_encoding", self.text.name, message)

    def _split(self, block: bytes, line: int, width: int, named: int, report: Report) -> pl.DataFrame:
        schema = {str(index): pl.String() for index in range(width)}
        is_ended = block.endswith(b"\n")
        if not is_ended:
            self._check_last_line(block, line, named, report)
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
                has_no_surplus = width == named or cells[str(named)].null_count() == cells.height
                if has_no_surplus and cells.height == block.count(b"\n") + (not is_ended):
                    return with_row_numbers(cells, line)
        rows = list(self._untidy_rows(block, line, width, named, report))
        return pl.DataFrame(rows, schema=schema | {"source_row": pl.Int64()}, orient="row")

    def _untidy_rows(
        self, block: bytes, line: int, width: int, named: int, report: Report
    ) -> Iterator[list[str | int | None]]:
        name, next_line = self.text.name, line
        try:
            for cells, first, last in records(block.decode(), self.separator, line):
                next_line = last + 1
                if last > first and any(
                    cell.count(self.separator) >= named - 1 and "\n" in cell for cell in cells
                ):
                    problem = f"a quote opens here and takes in the rows below it; {_MEND_THE_QUOTE}"
                    report.refuse(Fault(name, problem, first))
                elif any(map(trimmed, cells[named:])) or (len(cells) > width and any(map(trimmed, cells))):
                    hint = f"; put quotes around any cell that holds a {self.separator!r}"
                    hint += ", such as a number with a decimal comma" if self.separator == "," else ""
                    problem = f"has {len(cells)} fields, but the header has {named}{hint}"
                    report.refuse(Fault(name, problem, first))
                else:
                    yield [*(cell or None for cell in cells[:width]), *[None] * (width - len(cells)), first]
        except csv.Error:
            problem = f"a quote opens here and is never closed; {_MEND_THE_QUOTE}"
            raise InputError([Fault(name, problem, next_line)]) from None

    def _check_last_line(self, block: bytes, line: int, named: int, report: Report) -> None:
        last = block[block.rfind(b"\n") + 1 :]
        fields = last.count(self.separator.encode()) + 1
        has_open_quote = last.count(b'"') % 2 and block.count(b'"') % 2
        is_short = 1 < fields < named and not re.match(rb"(?i)\W*(total|suma|$)", last) and b'"' not in last
        if has_open_quote or is_short:
            problem = "the file ends in the middle of this row, so it is cut short; export or copy it again"
            report.refuse(Fault(self.text.name, problem, line + block.count(b"\n")))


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
