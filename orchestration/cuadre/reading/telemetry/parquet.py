"""Streams a plain Parquet file of samples, passing over the row groups that lie outside the month."""

from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cuadre.core.ahead import made_ahead
from cuadre.reading.telemetry import exact
from cuadre.reading.telemetry.model import SAMPLE_COLUMNS, Integers, Window

# The number of the first row, and the rows. None stands for the rest of a file that cannot be read.
NumberedBatch: TypeAlias = tuple[int, pa.RecordBatch | None]

_READ_BUFFER_BYTES = 1 << 16


def parquet_batches(path: Path, window: Window, rows: int) -> Iterator[NumberedBatch]:
    """Decoding is the larger half of the work, so the next batch is decoded while one is being used."""
    with closing(_batches(path, window, rows)) as batches:
        yield from made_ahead(batches)


def _batches(path: Path, window: Window, rows: int) -> Generator[NumberedBatch, None, None]:
    next_row = 1
    try:
        with pq.ParquetFile(
            path, read_dictionary=["unit"], buffer_size=_READ_BUFFER_BYTES, pre_buffer=False
        ) as file:
            reaches_window = _may_reach(file, window)
            # A batch that spans two groups is cut in two, which would leave many small ones.
            for group in range(file.num_row_groups):
                if not reaches_window[group]:
                    next_row += file.metadata.row_group(group).num_rows
                    continue
                for batch in file.iter_batches(rows, [group], SAMPLE_COLUMNS, use_threads=False):
                    if len(batch):
                        yield next_row, batch
                    next_row += len(batch)
    except (pa.ArrowException, OSError):
        yield next_row, None


def _may_reach(file: pq.ParquetFile, window: Window) -> list[bool]:
    """For each row group. False where its statistics put every sample outside the window."""
    footer, time_type = file.metadata, file.schema_arrow.field("time").type
    column = file.schema.names.index("time")
    groups = map(footer.row_group, range(footer.num_row_groups))
    spans_us = (_span_us(group.column(column).statistics, time_type) for group in groups)
    return [span is None or (span[0] <= window.far_us and span[1] >= window.origin_us) for span in spans_us]


def _span_us(statistics: pq.Statistics | None, time_type: pa.DataType) -> Integers | None:
    if statistics is None or not statistics.has_min_max or statistics.null_count != 0:
        return None
    if not pa.types.is_timestamp(time_type) or statistics.physical_type != "INT64":
        return None
    # `pa.array` would load pandas.
    ticks = pa.py_buffer(np.array([statistics.min_raw, statistics.max_raw], np.int64))
    return exact.time_us(pa.Array.from_buffers(time_type, 2, [None, ticks]))
