"""Sorts on disk the samples of units that came out of order, and refuses two values at one instant."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cuadre.core.progress import progress
from cuadre.core.sqltext import OFFLINE, read_parquet
from cuadre.errors import SCREENFUL, Fault, InputError
from cuadre.messages import Message
from cuadre.reading.telemetry import chunks
from cuadre.reading.telemetry.model import (
    EPOCH,
    MICROSECOND,
    POWER_PLACES,
    SOURCE_STRIDE,
    UNIT_STRIDE_US,
    Integers,
    Samples,
)

_SPILL_SCHEMA = pa.schema((name, pa.int64()) for name in Samples.__annotations__)
_SORT_CONFIG = {**OFFLINE, "memory_limit": "384MB", "threads": "2"}


def sorted_chunks(reader: chunks.SampleReader, units: Integers, temp_dir: Path) -> Iterator[Samples]:
    sources = reader.holding(units)
    row_count = sum(source.rough_row_count for source in sources)
    with progress(Message("Sorting telemetry"), row_count, Message("rows")) as advance:
        wanted = (one[np.isin(one.key // UNIT_STRIDE_US, units)] for one in reader.chunks(advance, sources))
        yield from _refusing_clashes(_sorted_on_disk(wanted, temp_dir), reader)


def _sorted_on_disk(unsorted: Iterable[Samples], temp_dir: Path) -> Iterator[Samples]:
    with TemporaryDirectory(dir=temp_dir) as folder:
        spill = Path(folder) / "samples.parquet"
        with pq.ParquetWriter(spill, _SPILL_SCHEMA, use_dictionary=False, write_statistics=False) as writer:
            for chunk in filter(len, unsorted):
                writer.write_batch(pa.record_batch(vars(chunk), schema=_SPILL_SCHEMA))
        with duckdb.connect(
            config={**_SORT_CONFIG, "temp_directory": str(Path(folder) / "sort")}
        ) as connection:
            connection.execute("set enable_progress_bar = false")
            in_order = connection.sql(
                f"select key, power_w, place from {read_parquet([spill])} order by key, place"
            )
            for batch in in_order.to_arrow_reader(chunks.CHUNK_ROWS):
                yield Samples(*(column.to_numpy() for column in batch.columns))


def _refusing_clashes(in_order: Iterable[Samples], reader: chunks.SampleReader) -> Iterator[Samples]:
    faults: list[Fault] = []
    clash_count = 0
    last = Samples.joined([])
    for chunk in in_order:
        for samples in (Samples.joined([last, chunk[:1]]), chunk):
            same_instant = samples.key[1:] == samples.key[:-1]
            rows = np.flatnonzero(same_instant & (samples.power_w[1:] != samples.power_w[:-1]))
            clash_count += len(rows)
            faults += [_clash(samples[row : row + 2], reader) for row in rows[: SCREENFUL - len(faults)]]
        last = chunk[-1:]
        if not faults:
            yield chunk
    if faults:
        raise InputError(faults, clash_count - len(faults))


def _clash(pair: Samples, reader: chunks.SampleReader) -> Fault:
    unit_number, offset_us = divmod(int(pair.key[0]), UNIT_STRIDE_US)
    time_us = reader.window.far_us - offset_us if reader.are_means else reader.window.origin_us + offset_us
    instant = EPOCH + time_us * MICROSECOND
    files = [reader.files[place // SOURCE_STRIDE] for place in pair.place.tolist()]
    rows = (pair.place % SOURCE_STRIDE).tolist()
    powers_mw = [Decimal(watts).scaleb(-POWER_PLACES).normalize() for watts in pair.power_w.tolist()]
    problem = Message(
        "unit {unit} already has {power_mw:f} MW at {instant} UTC, in {file}, row {row}; expected one value "
        "for each instant",
        unit=list(reader.unit_numbers)[unit_number],
        power_mw=powers_mw[0],
        instant=instant,
        file=files[0],
        row=rows[0],
    )
    return Fault(files[1], problem, rows[1], "power_mw", f"{powers_mw[1]:f}")
