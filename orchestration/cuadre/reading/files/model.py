"""Defines the files, rows and telemetry streams that the readers hand to the loader."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl


@dataclass(frozen=True)
class SourceFile:
    """One file, unpacked if need be. `name` is what messages and stored rows call it."""

    name: str
    path: Path
    head: bytes


@dataclass(frozen=True)
class Piece:
    """Typed rows of one input table from one file or sheet.

    `frame` has the table's declared columns (optional ones may be left out) and `source_row`. Of the pieces
    that share a `family`, only those with the highest `version` count. A piece that names a `part` counts
    only once it is joined with other files' rows, and its frame has columns of its own.
    """

    table: str
    source_file: str
    frame: pl.DataFrame | pl.LazyFrame
    family: str | None = None
    version: int = 0
    part: str | None = None

    def rows(self) -> pl.DataFrame:
        return self.frame if isinstance(self.frame, pl.DataFrame) else self.frame.collect()


@dataclass(frozen=True)
class TelemetrySource:
    """Raw samples, never held whole.

    Each call of `batches` streams the file from its start, as frames of `unit`, `time` (UTC), `power_mw`
    and `source_row`. `plain_parquet` is set when the file is Parquet with exactly the declared column
    names, a zoned timestamp and a numeric power, so that it can be scanned with no parsing. Small files
    that are read as one are listed in `joined_files`, and their frames also have `source_file`. A power
    is null where its sample was not taken. `marks` is `end` for means that are stamped at their end.
    """

    source_file: str
    batches: Callable[[], Iterator[pl.DataFrame]]
    plain_parquet: Path | None = None
    joined_files: tuple[str, ...] = ()
    rough_row_count: int = 0
    marks: str | None = None
