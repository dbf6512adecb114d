"""Streams telemetry files as chunks of integer samples."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from cuadre.errors import Fault, InputError
from cuadre.readers.model import TelemetrySource
from cuadre.telemetry import exact
from cuadre.telemetry.model import MAX_UNITS, SOURCE_STRIDE, UNIT_STRIDE_US, Integers, Samples, Window

CHUNK_ROWS = 1 << 18
_COLUMNS = ["unit", "time", "power_mw"]
_READ_BUFFER_BYTES = 1 << 20


class SampleReader:
    """Numbers the units as it meets them, and leaves out the samples that cannot reach the window."""

    def __init__(self, sources: Sequence[TelemetrySource], window: Window) -> None:
        self.sources = sorted(sources, key=lambda source: source.source_file)
        self.window = window
        self.unit_numbers: dict[str, int] = {}
        self._units_by_source = [np.empty(0, np.int64) for _ in sources]

    def chunks(self, holding_units: Integers | None = None) -> Iterator[Samples]:
        """Every source, or again those that hold some units. The faults of all are raised at the end."""
        errors: list[InputError] = []
        for number, units in enumerate(self._units_by_source):
            if holding_units is not None and not np.isin(units, holding_units).any():
                continue
            try:
                yield from filter(len, self._source_chunks(number))
            except InputError as error:
                errors.append(error)
        if errors:
            raise InputError((f for error in errors for f in error.faults), sum(e.unlisted for e in errors))

    def _source_chunks(self, number: int) -> Iterator[Samples]:
        source = self.sources[number]
        next_row = 0
        if source.plain_parquet is not None:
            for next_row, batch in _parquet_batches(source.plain_parquet, self.window):
                samples = None if batch is None else self._plain_samples(number, next_row, batch)
                if samples is None:
                    break
                yield samples
            else:
                return
        # Whatever is not plain is for the table reader, which parses it or words its fault.
        for frame in source.batches():
            for piece in frame.filter(pl.col("source_row") >= next_row).iter_slices(CHUNK_ROWS):
                yield self._parsed_samples(number, piece)

    def _plain_samples(self, number: int, first_row: int, batch: pa.RecordBatch) -> Samples | None:
        units = batch["unit"]
        if units.null_count or not pa.types.is_dictionary(units.type):
            return None
        if not all(
            isinstance(name, str) and name and name == name.strip() for name in units.dictionary.tolist()
        ):
            return None
        time_us, power_w = exact.time_us(batch["time"]), exact.power_w(batch["power_mw"])
        if time_us is None or power_w is None:
            return None
        first_place = number * SOURCE_STRIDE + first_row
        place = np.arange(first_place, first_place + len(batch), dtype=np.int64)
        return self._samples(number, units, time_us, power_w, place)

    def _parsed_samples(self, number: int, frame: pl.DataFrame) -> Samples:
        name = self.sources[number].source_file
        rows = frame["source_row"].cast(pl.Int64)
        for column in _COLUMNS:
            if frame[column].has_nulls():
                blank = rows.filter(frame[column].is_null())
                raise InputError([Fault(name, "expected a value", blank[0], column)], len(blank) - 1)
        time_us = exact.time_us(frame["time"].rechunk().to_arrow())
        power_w = exact.power_w(frame["power_mw"].rechunk().to_arrow())
        if time_us is None or power_w is None:
            problem = (
                f"expected times to the microsecond and powers to the watt in rows {rows[0]} to {rows[-1]}"
            )
            raise InputError([Fault(name, problem)])
        units = frame["unit"].cast(pl.String).rechunk().to_arrow().dictionary_encode()
        return self._samples(number, units, time_us, power_w, rows.to_numpy() + number * SOURCE_STRIDE)

    def _samples(
        self, number: int, units: pa.DictionaryArray, time_us: Integers, power_w: Integers, place: Integers
    ) -> Samples:
        known = self.unit_numbers
        numbers = np.array(
            [known.setdefault(name, len(known)) for name in units.dictionary.tolist()], np.int64
        )
        if len(known) > MAX_UNITS:
            problem = f"the telemetry names more than {MAX_UNITS:,} units: is this the column of their codes?"
            raise InputError([Fault(self.sources[number].source_file, problem, column="unit")])
        self._units_by_source[number] = np.union1d(self._units_by_source[number], numbers)

        origin_us, end_us = self.window.origin_us, self.window.end_us
        key = (numbers * UNIT_STRIDE_US - origin_us).take(units.indices.to_numpy())
        key += time_us
        samples = Samples(key, power_w, place)
        if origin_us <= time_us.min() and time_us.max() < end_us:
            return samples
        return samples[(origin_us <= time_us) & (time_us < end_us)]


def _parquet_batches(path: Path, window: Window) -> Iterator[tuple[int, pa.RecordBatch | None]]:
    """Batches with the number of their first row. A last None stands for a part that cannot be read."""
    next_row = 1
    try:
        with pq.ParquetFile(
            path, read_dictionary=["unit"], buffer_size=_READ_BUFFER_BYTES, pre_buffer=False
        ) as file:
            groups = range(file.num_row_groups)
            for wanted, adjacent in groupby(groups, key=lambda group: _may_reach(file, group, window)):
                if not wanted:
                    next_row += sum(file.metadata.row_group(group).num_rows for group in adjacent)
                    continue
                for batch in file.iter_batches(CHUNK_ROWS, list(adjacent), _COLUMNS, use_threads=False):
                    if len(batch):
                        yield next_row, batch
                    next_row += len(batch)
    except (pa.ArrowException, OSError):
        yield next_row, None


def _may_reach(file: pq.ParquetFile, group: int, window: Window) -> bool:
    """False for a row group whose statistics put every sample outside the window."""
    statistics = file.metadata.row_group(group).column(file.schema.names.index("time")).statistics
    if statistics is None or not statistics.has_min_max or statistics.null_count != 0:
        return True
    ticks = pa.array([statistics.min_raw, statistics.max_raw], file.schema_arrow.field("time").type)
    span_us = exact.time_us(ticks)
    return span_us is None or bool(span_us[0] < window.end_us and span_us[1] >= window.origin_us)
