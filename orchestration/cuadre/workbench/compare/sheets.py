"""The sheets and the cover that the claim and the working paper have in common."""

from collections.abc import Iterable, Iterator, Sequence

import duckdb

from cuadre.core.output import columns_and_rows
from cuadre.warehouse import Run
from cuadre.workbench.compare.wording import Wording
from cuadre.workbench.reading import run_facts
from cuadre.workbench.workbook import Row, Workbook

# These columns hold codes, whose words are in the section of wording.toml that has the column's name.
_CODED = ("class", "verdict", "treatment")


def add_query(book: Workbook, words: Wording, sheet: str, result: duckdb.DuckDBPyConnection) -> None:
    add_rows(book, words, sheet, *columns_and_rows(result))


def add_rows(book: Workbook, words: Wording, sheet: str, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """In English the headers and codes are those of `--format csv`, for scripts that read the workbook."""

    def in_words(column: str, value: object) -> object:
        if column in _CODED:
            return words.say(f"{column}.{value}")
        return words.component(str(value)) if column == "component" else value

    headers = columns
    if words.is_spanish:
        headers = [words.say(f"column.{column}") for column in columns]
        rows = (list(map(in_words, columns, row)) for row in rows)
    book.add_table(words.say(f"sheet.{sheet}"), headers, rows)


def month_title(run: Run, words: Wording) -> str:
    return f"{run.month[5:]}/{run.month[:4]}" if words.is_spanish else run.month


def run_cover(run: Run, words: Wording) -> Iterator[tuple[str, str]]:
    if not words.is_spanish:
        yield from run_facts(run)
        return
    yield words.say("cover.run"), run.run_id
    for fact in ("edition", "product_version", "input_digest"):
        yield words.say(f"cover.{fact}"), run.manifest[fact]
