"""Streams telemetry files as chunks of integer samples."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import polars as pl
import pyarrow as pa

from cuadre.core.progress import progress
from cuadre.errors import Fault, InputError
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.telemetry import exact
from cuadre.reading.telemetry.model import (
    MAX_UNITS,
    SAMPLE_COLUMNS,
    SOURCE_STRIDE,
    UNIT_STRIDE_US,
    Integers,
    Samples,
    Window,
)
from cuadre.reading.telemetry.parquet import parquet_batches

CHUNK_ROWS = 1 << 18


class SampleReader:
    """Numbers the units as it meets them, and leaves out the samples that cannot reach the window."""

    def __init__(self, sources: Sequence[TelemetrySource], window: Window) -> None:
        self.sources = sorted(sources, key=lambda source: source.source_file)
        self.files = sorted(
            name for source in sources for name in source.joined_files or [source.source_file]
        )
        self._first_places = {name: number * SOURCE_STRIDE for number, name in enumerate(self.files)}
        self.window = window
        self.unit_numbers: dict[str, int] = {}
        self.rounded_sources: set[int] = set()
        self._units_by_source: list[set[int]] = [set() for _ in sources]

    def chunks(self, holding_units: Integers | None = None) -> Iterator[Samples]:
        """Every source, or again those that hold some units. The faults of all are raised at the end."""
        errors: list[InputError] = []
        wanted = [
            source
            for source, units in enumerate(self._units_by_source)
            if holding_units is None or np.isin(list(units), holding_units).any()
        ]
        title = "Reading telemetry" if holding_units is None else "Sorting telemetry"
        with progress(
            title, sum(self.sources[source].rough_row_count for source in wanted), "rows"
        ) as advance:
            for source in wanted:
                try:
                    for chunk in _gathered(self._source_chunks(source)):
                        advance(len(chunk))
                        yield chunk
                except InputError as error:
                    errors.append(error)
        if errors:
            raise InputError((f for error in errors for f in error.faults), sum(e.unlisted for e in errors))

    def _source_chunks(self, source: int) -> Iterator[Samples]:
        next_row = 0
        if path := self.sources[source].plain_parquet:
            names, numbers = None, None
            for next_row, batch in parquet_batches(path, self.window, CHUNK_ROWS):
                if (
                    batch is None
                    or batch["unit"].null_count
                    or not pa.types.is_dictionary(batch["unit"].type)
                ):
                    break
                if names is None or not names.equals(batch["unit"].dictionary):
                    names = batch["unit"].dictionary
                    numbers = self._plain_numbers(source, names.tolist())
                time_us, power_w = (
                    exact.time_us(batch["time"]),
                    self._plain_power_w(source, batch["power_mw"]),
                )
                if numbers is None or time_us is None or power_w is None:
                    break
                first_place = self._first_places[self.sources[source].source_file] + next_row
                place = np.arange(first_place, first_place + len(batch), dtype=np.int64)
                yield self._samples(numbers, batch["unit"].indices, time_us, power_w, place)
            else:
                return
        # From the first batch that is not plain, the table reader parses the file or words its faults.
        for frame in self.sources[source].batches():
            for piece in frame.filter(pl.col("source_row") >= next_row).iter_slices(CHUNK_ROWS):
                yield self._parsed_samples(source, piece)

    def _parsed_samples(self, source: int, frame: pl.DataFrame) -> Samples:
        name = self.sources[source].source_file
        rows = frame["source_row"].cast(pl.Int64)
        for column in SAMPLE_COLUMNS:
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
        numbers = self._numbers(source, units.dictionary.tolist())
        if joined := self.sources[source].joined_files:
            places = rows + frame["source_file"].replace_strict({n: self._first_places[n] for n in joined})
        else:
            places = rows + self._first_places[name]
        return self._samples(numbers, units.indices, time_us, power_w, places.to_numpy())

    def _plain_power_w(self, source: int, column: pa.Array) -> Integers | None:
        """Rounds floats finer than a watt as the table reader would, and notes that it did."""
        if source not in self.rounded_sources and (power_w := exact.power_w(column)) is not None:
            return power_w
        if (power_w := exact.power_w(column, rounding=True)) is not None:
            self.rounded_sources.add(source)
        return power_w

    def _plain_numbers(self, source: int, names: list[str]) -> Integers | None:
        plain = all(isinstance(name, str) and name and name == name.strip() for name in names)
        return self._numbers(source, names) if plain else None

    def _numbers(self, source: int, names: list[str]) -> Integers:
        known = self.unit_numbers
        numbers = [known.setdefault(name, len(known)) for name in names]
        if len(known) > MAX_UNITS:
            problem = f"the telemetry names more than {MAX_UNITS:,} units: is this the column of their codes?"
            raise InputError([Fault(self.sources[source].source_file, problem, column="unit")])
        self._units_by_source[source].update(numbers)
        return np.array(numbers, np.int64)

    def _samples(
        self, numbers: Integers, unit_indices: pa.Array, time_us: Integers, power_w: Integers, place: Integers
    ) -> Samples:
        origin_us, end_us = self.window.origin_us, self.window.end_us
        key = (numbers * UNIT_STRIDE_US - origin_us).take(exact.as_numpy(unit_indices))
        key += time_us
        samples = Samples(key, power_w, place)
        if origin_us <= time_us.min() and time_us.max() < end_us:
            return samples
        return samples[(origin_us <= time_us) & (time_us < end_us)]


def _gathered(pieces: Iterable[Samples]) -> Iterator[Samples]:
    """Joins small pieces, since each chunk has a fixed cost. No chunk is empty."""
    held: list[Samples] = []
    rows = 0
    for piece in filter(len, pieces):
        held.append(piece)
        rows += len(piece)
        if rows > CHUNK_ROWS // 4:
            yield held[0] if len(held) == 1 else Samples.joined(held)
            held, rows = [], 0
    if held:
        yield Samples.joined(held)
