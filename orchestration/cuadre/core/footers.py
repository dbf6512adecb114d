"""Counts the rows of Parquet files from their metadata, without reading the rows."""

from collections.abc import Iterable
from pathlib import Path


def count_rows(paths: Iterable[Path]) -> int:
    # Commands that only query a warehouse start sooner without Arrow.
    import pyarrow.parquet as pq

    return sum(pq.read_metadata(path).num_rows for path in paths)
