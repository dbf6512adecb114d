"""Writes the frames of a draft to Parquet."""

from io import BytesIO
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

_FASTEST_ZSTD = 1
_MANY_ROWS = 100_000
_LEAST_MEAN_RUN = 20
# DuckDB's own size.
_ROWS_IN_A_GROUP = 122_880
_ROWS_ENCODED_AT_ONCE = 16_384


def write_parquet(frame: pl.DataFrame | pl.LazyFrame, path: Path) -> None:
    if isinstance(frame, pl.DataFrame) and frame.height >= _MANY_ROWS:
        _write_large(frame, path)
    else:
        frame.lazy().sink_parquet(path, compression_level=_FASTEST_ZSTD)


def _write_large(frame: pl.DataFrame, path: Path) -> None:
    """Arrow lets each column have its encoding. Row numbers, kept as steps, take next to no room or time."""
    arrays = {column.name: _as_arrow(column) for column in frame}
    # A column that cannot be null needs no mark for each value, which is a quarter of the work.
    fields = [pa.field(name, array.type, nullable=array.null_count > 0) for name, array in arrays.items()]
    table = pa.table(arrays, pa.schema(fields))
    repeating = [name for name, dtype in frame.schema.items() if dtype == pl.String or dtype.is_decimal()]
    steps = {name: "DELTA_BINARY_PACKED" for name in frame.columns if name.endswith("source_row")}
    with (
        pa.OSFile(str(path), "wb") as file,
        pq.ParquetWriter(
            file,
            table.schema,
            compression="zstd",
            compression_level=_FASTEST_ZSTD,
            use_dictionary=repeating,
            column_encoding=steps,
            store_decimal_as_integer=True,
            store_schema=False,
            write_batch_size=_ROWS_ENCODED_AT_ONCE,
            max_rows_per_page=_ROWS_IN_A_GROUP,
        ) as writer,
    ):
        writer.write_table(table, _ROWS_IN_A_GROUP)
        # The file then reads back with the same types as a small one.
        writer.add_key_value_metadata(_metadata(frame.clear()))


def _as_arrow(column: pl.Series) -> pa.Array:
    """The writer would hash every text to find the few distinct ones, so long runs reach it numbered."""
    if column.dtype == pl.String and not column.has_nulls():
        is_constant = column.flags["SORTED_ASC"] and column[0] == column[-1]
        firsts = pl.Series([0]) if is_constant else column.ne_missing(column.shift()).arg_true()
        if len(firsts) * _LEAST_MEAN_RUN <= len(column):
            runs = column.gather(firsts).to_arrow().dictionary_encode()
            lengths = np.diff(firsts.to_numpy(), append=len(column))
            numbers = pl.Series(np.from_dlpack(runs.indices).repeat(lengths)).to_arrow()
            return pa.DictionaryArray.from_arrays(numbers, runs.dictionary, safe=False)
    return column.to_arrow()


def _metadata(frame: pl.DataFrame) -> dict[str, str]:
    file = BytesIO()
    frame.write_parquet(file)
    return pl.read_parquet_metadata(file.getvalue())
