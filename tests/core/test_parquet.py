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


def test_a_part_with_nulls_is_read_with_a_large_one_that_has_none(tmp_path):
    full = pl.select(unit=pl.repeat("U1", 150_000), period=pl.int_range(150_000))
    frames = [full, pl.concat([full, full.clear(1)]), full.clear(1)]
    paths = [tmp_path / f"part-{number}.parquet" for number in range(len(frames))]
    for frame, path in zip(frames, paths, strict=True):
        write_parquet(frame, path)
    assert_frame_equal(pl.read_parquet(paths), pl.concat(frames))
    assert pl.scan_parquet(paths).filter(pl.col("unit").is_null()).collect().height == 2
    assert duckdb.read_parquet(list(map(str, paths))).filter("period is null").pl().height == 2


def test_a_large_frame_reads_back_with_the_values_and_types_of_a_small_one(tmp_path):
    row = pl.int_range(150_000)
    frame = pl.select(
        source_row=pl.when(row % 7 > 0).then(row * 7919 % 1_000_003 + row // 100_000 * 2**40),
        energy_mwh=((row - 75_000) * 13_333_333_333).cast(pl.Decimal(18, 0)).cast(pl.Decimal(21, 3)),
        price=pl.when(row % 3 > 0).then((row % 500 - 250) / 4).cast(pl.Decimal(18, 2)),
        start_utc=(row * 900_000_000).cast(pl.Datetime("us")),
        submitted_at=row.cast(pl.Datetime("us", "UTC")),
        date=(row // 96).cast(pl.Date),
        minutes=pl.lit(15, pl.Int32),
        is_firm=pl.when(row % 5 > 0).then(row % 2 == 0),
        absent=pl.lit(None, pl.String),
    )
    large, small = tmp_path / "año=1 [large].parquet", tmp_path / "small.parquet"
    write_parquet(frame, large)
    write_parquet(frame.head(), small)
    large = large.rename(tmp_path / "large.parquet")
    assert_frame_equal(pl.read_parquet([small, large]), pl.concat([frame.head(), frame]))
    in_duckdb = [duckdb.read_parquet(str(path)) for path in (small, large)]
    assert in_duckdb[0].types == in_duckdb[1].types
    assert_frame_equal(in_duckdb[1].pl().drop("submitted_at"), frame.drop("submitted_at"))
