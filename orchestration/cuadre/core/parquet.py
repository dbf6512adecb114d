"""Writes the large frames of a draft to Parquet."""

from io import BytesIO
from pathlib import Path

import numpy as np
import polars as pl

_FASTEST_ZSTD = 1
_MANY_ROWS = 100_000
_LEAST_MEAN_RUN = 20


def write_parquet(frame: pl.DataFrame | pl.LazyFrame, path: Path) -> None:
    """Polars would hash every text to find the few distinct ones, so long runs reach it already numbered."""
    metadata = None
    if isinstance(frame, pl.DataFrame) and frame.height >= _MANY_ROWS:
        # With the plain frame's schema, the file reads back as texts.
        metadata = _metadata(frame.clear())
        frame = frame.with_columns(_numbered(column) for column in frame if column.dtype == pl.String)
    frame.lazy().sink_parquet(path, compression_level=_FASTEST_ZSTD, metadata=metadata)


def _numbered(texts: pl.Series) -> pl.Series:
    firsts = texts.ne_missing(texts.shift()).arg_true()
    if texts.has_nulls() or len(firsts) * _LEAST_MEAN_RUN > len(texts):
        return texts
    runs = texts.gather(firsts)
    distinct = pl.Enum(runs.unique().sort())
    lengths = np.diff(firsts.to_numpy(), append=len(texts))
    return pl.Series(texts.name, runs.cast(distinct).to_physical().to_numpy().repeat(lengths)).cat.to(
        distinct
    )


def _metadata(frame: pl.DataFrame) -> dict[str, str]:
    file = BytesIO()
    frame.write_parquet(file)
    return pl.read_parquet_metadata(file.getvalue())
