"""Supplies the rows of one input table, from their file or from a buffer of those already read."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from cuadre.core.tables import input_tables
from cuadre.reading.contents import Content
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import Report
from cuadre.reading.tables.table_reader import TableReader

HELD_ROWS = 2_000_000
# Fewer rows than this take less memory than the name of a file to put them in.
_FEW_ROWS = 200

Pieces = Callable[[Report], Iterable[Piece]]


@dataclass(frozen=True)
class Feed:
    """`pieces` may be called again, and starts afresh. `glance` gives a few of a large file's rows.

    The pieces of `joined_files` name each row's file in a column `source_file`.
    """

    name: str
    table: str
    pieces: Pieces
    rough_row_count: int
    is_published: bool = False
    has_times_of_day: bool = False
    joined_files: tuple[str, ...] = ()
    plain_parquet: Path | None = None
    glance: Pieces | None = None
    marks: str | None = None


def unread_feed(content: Content, reader: TableReader) -> Feed:
    """A whole file that is one of Cuadre's tables can wait at no cost in memory."""
    grid, table = reader.grid, reader.table.name

    def pieces(report: Report, reader: TableReader = reader) -> Iterator[Piece]:
        return (Piece(table, content.name, rows) for rows in reader.batches(report))

    def glance(report: Report) -> Iterator[Piece]:
        few_rows = replace(grid, rows=grid.glance or grid.rows)
        return pieces(report, TableReader(few_rows, reader.layout, reader.settings))

    plain_parquet = content.file.path if _needs_no_parsing(content, reader) else None
    return Feed(
        content.name,
        table,
        pieces,
        grid.rough_row_count,
        has_times_of_day=reader.layout.has_times_of_day,
        plain_parquet=plain_parquet,
        glance=glance,
        marks=stated_marks(reader),
    )


def stated_marks(reader: TableReader) -> str | None:
    """`start` or `end`, if the file or a setting says which edge of their period its times are."""
    return reader.meaning.marks.value if reader.meaning.marks.place else None


@dataclass
class PieceBuffer:
    """Holds pieces that are read before their table's turn: the first in memory, and the rest on disk."""

    folder: Path
    rows_seen: int = 0

    def held(self, piece: Piece) -> Piece:
        rows = piece.rows()
        self.rows_seen += rows.height
        if self.rows_seen <= HELD_ROWS or rows.height < _FEW_ROWS:
            return replace(piece, frame=rows)
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / f"{self.rows_seen}.parquet"
        rows.write_parquet(path, compression="lz4")
        return replace(piece, frame=pl.scan_parquet(path, glob=False, hive_partitioning=False))


def held_pieces(pieces: list[Piece]) -> Pieces:
    return lambda report: pieces


def _needs_no_parsing(content: Content, reader: TableReader) -> bool:
    if reader.table.name != "telemetry" or content.format != "Parquet" or reader.converts:
        return False
    schema = pl.scan_parquet(content.file.path, glob=False, hive_partitioning=False).collect_schema()
    time = schema.get("time")
    return (
        set(schema) == set(input_tables()["telemetry"].columns)
        and schema["unit"] in (pl.String, pl.Categorical, pl.Enum)
        and isinstance(time, pl.Datetime)
        and time.time_zone is not None
        and schema["power_mw"].is_numeric()
    )
