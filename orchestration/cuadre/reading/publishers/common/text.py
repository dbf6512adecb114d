"""The publishers' text files, also as a spreadsheet or an editor has saved them again."""

import csv
import io
import re
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.text_blocks import TextFile, is_text, marked_encoding
from cuadre.reading.grids.words import folded_words
from cuadre.reading.publishers.common.remarks import Remarks

CUT_SHORT = "the file is cut short: its last line should be *"
PADDING = " \t\xa0\ufeff\x1a\x00"
_HEAD_ROWS = 12

Row = tuple[int, list[str]]


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower-case words, without accents or punctuation."""
    return " ".join(folded_words(text))


def head_text(source: SourceFile) -> str:
    """The start of the file, good enough to recognise it by; nothing if it is not text."""
    return _head_text(source.head)


def head_rows(source: SourceFile) -> list[list[str]]:
    return _head_rows(source.head)


def first_cell(source: SourceFile) -> str:
    return _first_cell(source.head)


def whole_text(source: SourceFile, remarks: Remarks) -> str:
    encoding = marked_encoding(source.head) or remarks.form.encoding
    blocks = TextFile(source, encoding).blocks(source.path.stat().st_size + 1)
    return b"".join(block for _, block in blocks).decode()


def text_rows(source: SourceFile, remarks: Remarks) -> list[Row]:
    """The rows that hold anything, with their line numbers."""
    reader = csv.reader(io.StringIO(whole_text(source, remarks)), delimiter=separator(head_text(source)))
    try:
        rows = [(reader.line_num, [cell.strip(PADDING) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise remarks.refusal(f"the file is damaged: {error}", reader.line_num) from error
    return [(row, cells) for row, cells in rows if any(cells) and not is_excel_hint(cells[0])]


def starred_rows(source: SourceFile, remarks: Remarks, has_title: bool = True) -> list[Row]:
    """The rows between the title and the closing `*`."""
    rows = text_rows(source, remarks)
    if all(len(trimmed(cells)) == 1 for _, cells in rows):
        # A spreadsheet that expects commas takes each line for one cell, and saves it so.
        rows = [(row, [cell.strip(PADDING) for cell in cells[0].split(";")]) for row, cells in rows]
    end = next((index for index, (_, cells) in enumerate(rows) if cells[0] == "*"), len(rows))
    if end < len(rows) - 1:
        row, cells = rows[end + 1]
        raise remarks.refusal("expected nothing after the closing *", row, value=";".join(trimmed(cells)))
    if end == len(rows):
        raise remarks.refusal(CUT_SHORT, rows[-1][0] if rows else None)
    return rows[has_title:-1]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at its end."""
    filled = [index for index, cell in enumerate(cells) if cell]
    return cells[: filled[-1] + 1] if filled else []


def separator(head: str) -> str:
    """Commas come last, since they may be decimal marks."""
    top = head[:4000]
    return next((mark for mark in ";\t|" if top.count(mark) > top.count("\n") / 2), ",")


def is_excel_hint(cell: str) -> bool:
    return cell.startswith("sep=")


@lru_cache(maxsize=4)
def _head_text(head: bytes) -> str:
    if encoding := marked_encoding(head):
        return head.decode(encoding, "ignore")
    if not is_text(head):
        return ""
    # The head may end in the middle of a letter.
    with suppress(UnicodeDecodeError):
        return head.rstrip(bytes(range(128, 256))).decode()
    return head.decode("cp1252", "replace")


@lru_cache(maxsize=4)
def _head_rows(head: bytes) -> list[list[str]]:
    text = _head_text(head)
    if text.lstrip().startswith(("<", "{", "[")):
        return []
    rows = (
        [cell.strip(PADDING) for cell in cells]
        for cells in csv.reader(io.StringIO(text, None), delimiter=separator(text))
    )
    with suppress(csv.Error):
        return list(
            islice((cells for cells in rows if any(cells) and not is_excel_hint(cells[0])), _HEAD_ROWS)
        )
    return []


@lru_cache(maxsize=4)
def _first_cell(head: bytes) -> str:
    match = re.match(r'(?:sep=.)?[\s;,"]*([^;,\t|\r\n]{0,80})', _head_text(head))
    return folded(match[1]) if match else ""
