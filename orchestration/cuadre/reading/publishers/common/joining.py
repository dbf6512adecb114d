"""Gives a joining step the rows that wait for other files, and the tables to read and to add to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import polars as pl

from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import Report
from cuadre.reading.publishers.common.file_log import FileLog


class Store(Protocol):
    """The rows of one input table that the other files have given."""

    def add(self, source_file: str, rows: pl.DataFrame, is_published: bool) -> None: ...

    def rows_so_far(self) -> pl.LazyFrame: ...

    def clear(self) -> None: ...


@dataclass(frozen=True)
class Joining:
    parts: Mapping[str, list[Piece]]
    stores: Mapping[str, Store]
    settings: Settings
    month: Month
    report: Report

    def pieces(self, part: str) -> list[Piece]:
        """In the order of their files' names. A part that lies outside the month has no columns."""
        held = (piece for piece in self.parts.get(part, ()) if piece.frame.collect_schema())
        return sorted(held, key=lambda piece: piece.source_file)

    def add(self, table: str, rows: pl.DataFrame) -> None:
        """The rows name their files. Some may be the user's own, completed."""
        for (name,), of_file in rows.partition_by("source_file", as_dict=True, include_key=False).items():
            self.stores[table].add(name, of_file, name in self._published)

    def replace(self, table: str, rows: pl.DataFrame) -> None:
        self.stores[table].clear()
        self.add(table, rows)

    @cached_property
    def _published(self) -> set[str]:
        return {piece.source_file for pieces in self.parts.values() for piece in pieces}

    def log_of(self, name: str) -> FileLog:
        return FileLog(name, self.settings, self.report.findings)


def with_origin(piece: Piece) -> pl.DataFrame:
    return piece.rows().with_columns(
        source_file=pl.lit(piece.source_file), version=pl.lit(piece.version, pl.Int64)
    )


def ranked(rows: pl.DataFrame, rank: pl.Expr, scope: Sequence[str | pl.Expr]) -> pl.DataFrame:
    """Says of each row whether it `is_latest` in its scope, and which is the `latest_file` there."""
    return rows.with_columns(
        is_latest=rank == rank.max().over(scope),
        latest_file=pl.col("source_file").get(rank.arg_max()).over(scope),
    )
