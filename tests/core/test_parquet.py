"""A large frame reads back as it was written, whatever was done to write it quickly."""

import duckdb
import polars as pl
from polars.testing import assert_frame_equal

from cuadre.core.parquet import write_parquet


def test_texts_in_long_runs_read_back_as_texts_in_polars_and_duckdb(tmp_path):
    row = pl.int_range(150_000)
    frame = pl.select(
        constant=pl.repeat("Año.csv", 150_000),
        runs=pl.format("U{}", 40 - row // 1000 % 40),
        with_nulls=pl.when(row // 1000 % 2 == 0).then(pl.lit("")),
        distinct=row.cast(pl.String),
    )
    path = tmp_path / "rows.parquet"
    write_parquet(frame, path)
    assert_frame_equal(pl.read_parquet(path), frame)
    assert pl.scan_parquet(path).filter(runs="U7").collect().height == 3000
    assert_frame_equal(duckdb.read_parquet(str(path)).pl(), frame)
