"""A step is reused by the hashes of its files, so equal rows must give equal bytes."""

import polars as pl

from cuadre.core.parquet import write_parquet


def test_the_bytes_do_not_depend_on_how_the_rows_lay_in_memory(tmp_path):
    row = pl.int_range(300_000)
    whole = pl.select(unit=pl.format("U{}", row // 1000), source_row=row)
    write_parquet(whole, tmp_path / "whole.parquet")
    write_parquet(pl.concat([whole[:777], whole[777:]], rechunk=False), tmp_path / "pieces.parquet")

    assert (tmp_path / "whole.parquet").read_bytes() == (tmp_path / "pieces.parquet").read_bytes()
