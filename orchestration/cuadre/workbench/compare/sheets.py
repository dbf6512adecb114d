"""The sheets that the claim and the working paper have in common."""

from collections.abc import Iterable, Sequence

import duckdb

from cuadre.core.output import columns_and_rows
from cuadre.language import language
from cuadre.workbench.compare.labels import label_text
from cuadre.workbench.workbook import Row, Workbook

_CODED = ("class", "verdict", "treatment", "component")


def add_query(book: Workbook, sheet: str, result: duckdb.DuckDBPyConnection) -> None:
    add_rows(book, sheet, *columns_and_rows(result))


def add_rows(book: Workbook, sheet: str, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """In English the headers and codes are those of `--format csv`, for scripts that read the workbook."""
    if language() == "en":
        book.add_table(sheet, columns, rows)
        return
    coded = [(position, column) for position, column in enumerate(columns) if column in _CODED]

    def in_words(row: Row) -> Row:
        cells = list(row)
        for position, column in coded:
            cells[position] = label_text(column, str(cells[position]))
        return cells

    book.add_table(sheet, headers(columns), map(in_words, rows) if coded else rows)


def headers(columns: Iterable[str]) -> list[str]:
    headings = (label_text("column", column) for column in columns)
    return [heading[0].upper() + heading[1:] for heading in headings]
