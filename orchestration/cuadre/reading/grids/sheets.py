"""Defines the grid of untyped cells, and makes one from a Parquet file or a workbook's sheet."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath

import polars as pl

from cuadre.core.settings.reading import ReadingSettings
from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.grids.two_rows import join_header
from cuadre.reading.grids.words import trimmed
from cuadre.reading.grids.workbooks import Merge, opened_workbook, unmerged_cells

BATCH_ROWS = 1_000_000
TOP_ROWS = 100
_PARQUET_TOP_ROWS = 16

Rows = Callable[[int, Report], Iterator[pl.DataFrame]]


@dataclass(frozen=True)
class Grid:
    """`rows(header, report)` streams what lies below `top[header]`, as columns `0`, `1`… and `source_row`.

    `titles` are the names that may say which table it is, the most telling first. `usual_mark` is the decimal
    mark that the kind of file suggests.
    """

    name: str
    format: str
    titles: tuple[str, ...]
    top: list[list[str]]
    rows: Rows
    usual_mark: str | None = None
    separator: str = ""
    # For a file that may be too large to wait for: its rows (exact in Parquet), and a way to see a few.
    rough_row_count: int = 0
    glance: Rows | None = None
    merges: tuple[Merge, ...] = ()


def file_title(name: str) -> str:
    return PurePosixPath(name).name


def parquet_grid(file: SourceFile) -> Grid:
    scan = pl.scan_parquet(file.path, glob=False, hive_partitioning=False)

    def collected(query: pl.LazyFrame) -> pl.DataFrame:
        try:
            return query.collect()
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            problem = Message(
                "is a Parquet file that is damaged or cut short ({reason}); export or copy it again",
                reason=str(error).splitlines()[0],
            )
            raise InputError([Fault(file.name, problem)]) from None

    first_rows, count = collected(scan.head(_PARQUET_TOP_ROWS)), collected(scan.select(pl.len())).item()
    numbered = scan.select(pl.nth(index).alias(str(index)) for index in range(first_rows.width))

    def slices(starts: Iterable[int], length: int, header: int, report: Report) -> Iterator[pl.DataFrame]:
        # Slices keep one batch in memory, however slowly the caller takes them.
        return (with_row_numbers(collected(numbered.slice(start, length)), start + 1) for start in starts)

    return Grid(
        file.name,
        "Parquet",
        (file_title(file.name),),
        [first_rows.columns, *trimmed_rows(first_rows)],
        partial(slices, range(0, count, BATCH_ROWS), BATCH_ROWS),
        usual_mark=".",
        rough_row_count=count,
        glance=partial(slices, (0, max(0, count - TOP_ROWS)), TOP_ROWS),
    )


def sheet_grids(file: SourceFile, settings: ReadingSettings) -> Iterator[Grid]:
    """The sheets that hold anything."""
    with opened_workbook(file) as workbook:
        for sheet in workbook.sheet_names:
            if not settings.ignores(f"{file.name}#{sheet}"):
                cells, merges = unmerged_cells(workbook, sheet, file.path)
                if not cells.is_empty():
                    yield _sheet_grid(file, sheet, cells, merges)


def with_row_numbers(cells: pl.DataFrame, first: int) -> pl.DataFrame:
    return cells.with_columns(source_row=pl.int_range(first, first + cells.height, dtype=pl.Int64))


def _sheet_grid(file: SourceFile, sheet: str, cells: pl.DataFrame, merges: list[Merge]) -> Grid:
    top = trimmed_rows(cells.head(TOP_ROWS))
    upper = join_header(top)

    def rows(header: int, report: Report) -> Iterator[pl.DataFrame]:
        first = header + (2 if header == upper else 1)
        yield with_row_numbers(cells.slice(first), first + 1)

    titles = (sheet, file_title(file.name))
    return Grid(f"{file.name}#{sheet}", "Excel", titles, top, rows, merges=tuple(merges))


def trimmed_rows(cells: pl.DataFrame) -> list[list[str]]:
    return [["" if cell is None else trimmed(str(cell)) for cell in row] for row in cells.iter_rows()]
