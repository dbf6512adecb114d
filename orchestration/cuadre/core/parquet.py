"""Writes the frames of a draft to Parquet."""

from pathlib import Path

import polars as pl

_FASTEST_ZSTD = 1
# DuckDB's own size.
_ROWS_IN_A_GROUP = 122_880


def write_parquet(frame: pl.DataFrame | pl.LazyFrame, path: Path) -> None:
    frame.lazy().sink_parquet(path, compression_level=_FASTEST_ZSTD, row_group_size=_ROWS_IN_A_GROUP)
