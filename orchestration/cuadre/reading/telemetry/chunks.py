"""Streams telemetry files as chunks of integer samples."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time

import numpy as np
import polars as pl
import pyarrow as pa

from cuadre.core.periods import local_time
from cuadre.core.progress import Advance
from cuadre.core.settings.reading import setting_to_paste
from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.files.report import Report
from cuadre.reading.telemetry import exact
from cuadre.reading.telemetry.model import (
    EPOCH,
    MAX_UNITS,
    MICROSECOND,
    QUARTER_US,
    SOURCE_STRIDE,
    UNIT_STRIDE_US,
    Integers,
    Samples,
    Window,
    microseconds,
)
from cuadre.reading.telemetry.parquet import parquet_batches
from cuadre.reading.telemetry.screen import SENTINELS_W, Screen

CHUNK_ROWS = 1 << 18
# One of the sentinels, which stands for the powers that the table reader left empty.
_NOT_TAKEN_MW = -9999
_LEAST_HIGH_SENTINEL_W = min(watts for watts in SENTINELS_W if watts > 0)
_YEAR_2200_US = microseconds(datetime(2200, 1, 1))


class SampleReader:
    """Numbers the units as it meets them, and leaves out the samples not taken or far from the window.

    Its sources are all of samples, or all of means that are stamped at their end.
    """

    def __init__(
        self, sources: Sequence[TelemetrySource], window: Window, screen: Screen, units: Iterable[str] = ()
    ) -> None:
        self.are_means, self.screen = sources[0].marks == "end", Screen(screen.rated_mw, screen.held_w)
        self.sources = sorted(sources, key=lambda source: source.source_file)
        self.files = sorted(
            name for source in sources for name in source.joined_files or [source.source_file]
        )
        self._first_places = {name: number * SOURCE_STRIDE for number, name in enumerate(self.files)}
        self.window = window
        self.unit_numbers = {code: number for number, code in enumerate(units)}
        self.rounded_files: set[str] = set()
        self._units_of_file: dict[str, set[int]] = {}
        self.edges_us: dict[str, tuple[int, int]] = {}
        self._is_first_pass = True

    def holding(self, units: Integers) -> list[TelemetrySource]:
        """Those that are not read yet may hold any."""
        wanted = set(units.tolist())
        return [one for one in self.sources if wanted & self._units_of_file.get(one.source_file, wanted)]

    def chunks(self, advance: Advance, sources: Sequence[TelemetrySource] = ()) -> Iterator[Samples]:
        """Of every source, or of some. The faults of all are raised at the end."""
        report = Report()
        for source in sources or self.sources:
            with report.catching(source.source_file):
                for chunk in _gathered(self._source_chunks(source)):
                    advance(len(chunk))
                    yield chunk
                self._check_edges(source)
        self._is_first_pass = False
        report.raise_faults()

    def _check_edges(self, source: TelemetrySource) -> None:
        """Whole days run from 00:00 to 23:50 if their stamps are starts, and from 00:10 to 00:00 if ends."""
        first_us, last_us = self.edges_us.get(name := source.source_file, (0, 0))
        if source.marks or not 0 < first_us < last_us - 90 * QUARTER_US < _YEAR_2200_US:
            return
        first, last = (local_time(EPOCH + edge * MICROSECOND).time() for edge in (first_us, last_us))
        if last == time() and first in (time(0, 5), time(0, 10), time(0, 15)):
            problem = Message(
                "its times run from {first} to midnight, so they seem to end the step of each mean power. If "
                'they are instants or starts, give "start" below. If they are ends, {paste}',
                first=first.isoformat("minutes"),
                paste=setting_to_paste(name, period_times="end"),
            )
            raise InputError([Fault(name, problem)])

    def _source_chunks(self, source: TelemetrySource) -> Iterator[Samples]:
        name, next_row = source.source_file, 0
        if source.plain_parquet:
            codes, numbers = None, None
            for next_row, batch in parquet_batches(source.plain_parquet, self.window, CHUNK_ROWS):
                if (
                    batch is None
                    or (units := batch["unit"]).null_count
                    or not pa.types.is_dictionary(units.type)
                ):
                    break
                if codes is None or not codes.equals(units.dictionary):
                    codes = units.dictionary
                    is_plain = all(
                        isinstance(one, str) and one and one == one.strip() for one in codes.tolist()
                    )
                    numbers = self._numbers(name, codes.tolist()) if is_plain else None
                time_us, power_w = exact.time_us(batch["time"]), self._plain_power_w(name, batch["power_mw"])
                if numbers is None or time_us is None or power_w is None:
                    break
                first_place = self._first_places[name] + next_row
                place = np.arange(first_place, first_place + len(batch), dtype=np.int64)
                yield self._samples(name, numbers, units.indices, time_us, power_w, place)
            else:
                return
        # From the first batch that is not plain, the table reader parses the file or words its faults.
        for frame in source.batches():
            for piece in frame.filter(pl.col("source_row") >= next_row).iter_slices(CHUNK_ROWS):
                yield self._parsed_samples(source, piece)

    def _parsed_samples(self, source: TelemetrySource, frame: pl.DataFrame) -> Samples:
        name = source.source_file
        rows = frame["source_row"].cast(pl.Int64)
        time_us = exact.time_us(frame["time"].rechunk().to_arrow())
        power_w = exact.power_w(frame["power_mw"].fill_null(_NOT_TAKEN_MW).rechunk().to_arrow())
        if time_us is None or power_w is None:
            problem = Message(
                "expected times to the microsecond and powers to the watt in rows {row} to {last}",
                row=rows[0],
                last=rows[-1],
            )
            raise InputError([Fault(name, problem)])
        units = frame["unit"].cast(pl.String).rechunk().to_arrow().dictionary_encode()
        numbers = self._numbers(name, units.dictionary.tolist())
        if joined := source.joined_files:
            places = rows + frame["source_file"].replace_strict({n: self._first_places[n] for n in joined})
        else:
            places = rows + self._first_places[name]
        return self._samples(name, numbers, units.indices, time_us, power_w, places.to_numpy())

    def _plain_power_w(self, name: str, column: pa.Array) -> Integers | None:
        """Rounds floats finer than a watt as the table reader would, and notes that it did."""
        if name not in self.rounded_files and (power_w := exact.power_w(column)) is not None:
            return power_w
        if (power_w := exact.power_w(column, rounding=True)) is not None:
            self.rounded_files.add(name)
        return power_w

    def _numbers(self, name: str, codes: list[str]) -> Integers:
        """A row of the units' numbers, and one of their limits in watts."""
        numbers = numbered(self.unit_numbers, codes, name)
        self._units_of_file.setdefault(name, set()).update(numbers)
        return np.array([numbers, list(map(self.screen.limit_w, codes))], np.int64)

    def _samples(
        self,
        name: str,
        units: Integers,
        indices: pa.Array,
        time_us: Integers,
        power_w: Integers,
        place: Integers,
    ) -> Samples:
        origin_us, far_us, (numbers, limits_w) = self.window.origin_us, self.window.far_us, units
        of_unit = exact.as_numpy(indices).astype(np.intp)
        key = (numbers * UNIT_STRIDE_US + (far_us if self.are_means else -origin_us)).take(of_unit)
        key += -time_us if self.are_means else time_us
        samples = Samples(key, power_w, place)
        first_us, last_us = edges_us = int(time_us.min()), int(time_us.max())
        earlier = self.edges_us.get(name, edges_us)
        self.edges_us[name] = min(first_us, earlier[0]), max(last_us, earlier[1])
        is_lost = np.abs(power_w) > limits_w.take(of_unit)
        if power_w.min() <= SENTINELS_W[0] or power_w.max() >= _LEAST_HIGH_SENTINEL_W:
            is_lost |= np.isin(power_w, SENTINELS_W)
        if origin_us <= first_us and last_us <= far_us and not is_lost.any():
            return samples
        is_near = (origin_us <= time_us) & (time_us <= far_us)
        if self._is_first_pass and is_lost.any():
            self.screen.count(samples[is_near & is_lost])
        return samples[is_near & ~is_lost]


def numbered(known: dict[str, int], codes: list[str], file: str) -> list[int]:
    """Adds the units that are not yet known."""
    numbers = [known.setdefault(code, len(known)) for code in codes]
    if len(known) > MAX_UNITS:
        problem = Message(
            "the telemetry names more than {max_units:,} units: is this the column of their codes?",
            max_units=MAX_UNITS,
        )
        raise InputError([Fault(file, problem, column="unit")])
    return numbers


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
