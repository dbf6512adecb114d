"""Supplies the rows of one input table, from their file or from a buffer of those already read."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import polars as pl

from cuadre.core.tables import input_tables
from cuadre.reading.contents import Content, table_pieces
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import Report
from cuadre.reading.publishers.simel import ROW_BYTES
from cuadre.reading.tables.table_reader import TableReader

HELD_ROWS = 2_000_000
# Fewer rows than this take less memory than the name of a file to put them in.
_FEW_ROWS = 200

Pieces = Callable[[Report], Iterable[Piece]]


@dataclass(frozen=True)
class Feed:
    """`pieces` may be called again, and starts afresh. `glance` gives a few of a large file's rows.

    The pieces of `joined_files` name each row's file in a column `source_file`. `marks` is `start` or `end`,
    if the file or a setting says which edge of their period its times are.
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


def feed_of(content: Content, table: str, pieces: Pieces, row_count: int) -> Feed:
    if not (reader := content.reader):
        return Feed(content.name, table, pieces, row_count, is_published=not content.readings)
    marks = reader.meaning.marks.value if reader.meaning.marks.place else None
    is_timed = reader.layout.has_times_of_day
    return Feed(content.name, table, pieces, row_count, has_times_of_day=is_timed, marks=marks)


def unread_feed(content: Content) -> Feed | None:
    """A whole file that is one of Cuadre's tables, or SIMEL's meters, can wait at no cost in memory."""
    if content.readings:
        return feed_of(content, "meters", content.readings, content.file.path.stat().st_size // ROW_BYTES)
    if (reader := content.reader) is None or content.name != content.file.name:
        return None
    grid = reader.grid

    def glance(report: Report) -> Iterator[Piece]:
        few_rows = replace(grid, rows=grid.glance or grid.rows)
        return table_pieces(TableReader(replace(reader.layout, grid=few_rows)), report)

    feed = feed_of(content, reader.table.name, partial(table_pieces, reader), grid.rough_row_count)
    plain_parquet = content.file.path if _needs_no_parsing(content, reader) else None
    return replace(feed, plain_parquet=plain_parquet, glance=glance)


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
