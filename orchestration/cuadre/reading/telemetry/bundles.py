"""Integrates a bundle of files without regard to any other, and keeps the result for later runs."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import BaseModel

from cuadre.core import reuse
from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun, vacated
from cuadre.core.progress import Advance
from cuadre.findings import Finding
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.telemetry.accumulator import Accumulator
from cuadre.reading.telemetry.chunks import SampleReader
from cuadre.reading.telemetry.exact import as_numpy
from cuadre.reading.telemetry.integral import unit_peaks_w, unit_spans
from cuadre.reading.telemetry.model import Columns, Integers, Parts, Runs, Window
from cuadre.reading.telemetry.screen import NotTaken, Screen
from cuadre.reading.telemetry.sorting import sorted_chunks


class Integral(BaseModel):
    """What is known of a bundle's samples, or of its means. `files` and `units` give its own numbers.

    `step_us` is the hold that it would have by itself, and `spans` has the columns of one run for each unit.
    """

    are_means: bool
    step_us: int
    hold_us: int
    files: list[str]
    units: list[str]
    samples_read: int
    rounded_files: list[str]
    edges_us: list[tuple[int, int]]
    not_taken: list[tuple[int, int, NotTaken]]
    peaks_w: list[tuple[int, int]]
    spans: list[list[int]]

    def fits(self, screen: Screen, hold_us: int | None) -> bool:
        """Whether reading the files again would take the same samples, and hold them as long."""
        limits_w = list(map(screen.limit_w, self.units))
        return (
            self.hold_us == (hold_us or self.step_us)
            and all(peak_w <= limits_w[unit] for unit, peak_w in self.peaks_w)
            and all(limits_w[unit] < one.least_w for _, unit, one in self.not_taken if one.least_w)
        )


class _Notes(BaseModel):
    integrals: list[Integral] = []
    findings: list[Finding] = []


class Bundle:
    """`files` stand for its content, and `open_sources` is called only if they must be read.

    The rest of the month can change its limits and its hold, so it may need more than one integral.
    """

    def __init__(
        self, draft: DraftRun, name: str, files: object, open_sources: Callable[[], list[TelemetrySource]]
    ) -> None:
        self.draft, self.name, self.files, self._open_sources = draft, name, files, open_sources
        self.window = Window.of(draft.month, draft.settings.telemetry.hold_seconds)
        self.notes, self.is_taken = _Notes(), False
        self._used: dict[Path, Integral] = {}
        self._loaded: set[Path] = set()
        self._is_read = False

    def take(self) -> None:
        if (notes := reuse.take(self.draft, f"read {self.name}", self.files)) is not None:
            self.notes, self.is_taken = _Notes(**notes), True

    def keep(self) -> None:
        """Parts that were of no use, since other files overlap them all, can be as many as the samples."""
        for path in set(map(self.path, self.notes.integrals)) - self._loaded:
            self._is_read |= path.exists()
            vacated(path)
        if self._is_read or not self.is_taken:
            self.notes.integrals = list(self._used.values())
            notes = self.notes.model_dump(mode="json")
            reuse.keep(self.draft, f"read {self.name}", self.files, sorted(self._loaded), notes)

    def path(self, content: Integral | str) -> Path:
        text = content if isinstance(content, str) else content.model_dump_json()
        return self.draft.run_dir / "steps" / "telemetry" / f"{value_digest([self.name, text])[:16]}.parquet"

    @cached_property
    def sources(self) -> list[TelemetrySource]:
        return self._open_sources()

    def sources_of(self, are_means: bool) -> list[TelemetrySource]:
        return [source for source in self.sources if (source.marks == "end") == are_means]

    def holds(self, are_means: bool) -> bool:
        if self.is_taken:
            return any(integral.are_means == are_means for integral in self.notes.integrals)
        return bool(self.sources_of(are_means))

    def integral(self, are_means: bool, screen: Screen, hold_us: int | None, advance: Advance) -> Integral:
        known = (one for one in self.notes.integrals if one.are_means == are_means)
        integral = next((one for one in known if one.fits(screen, hold_us)), None)
        integral = integral or self._read(are_means, screen, hold_us, advance)
        return self._used.setdefault(self.path(integral), integral)

    def load(self, integral: Integral, screen: Screen) -> tuple[Parts, Runs]:
        if not (path := self.path(integral)).exists():
            self._read(integral.are_means, screen, integral.hold_us, lambda rows: None)
        self._loaded.add(path)
        with pq.ParquetFile(path) as file:
            rows = file.read(use_threads=False)
        part_count = len(rows) - rows["key"].null_count
        return Parts(*_columns(rows[:part_count], Parts)), Runs(*_columns(rows[part_count:], Runs))

    def _read(self, are_means: bool, screen: Screen, hold_us: int | None, advance: Advance) -> Integral:
        reader = SampleReader(self.sources_of(are_means), self.window, screen)
        step_us = self.window.hold_us
        # A mean covers its own step and no more, however short that is.
        for chunk in reader.chunks(lambda rows: None) if are_means else ():
            if len(steps_us := np.diff(np.unique(chunk.key))):
                step_us = min(step_us, int(np.median(steps_us)))
        hold_us = hold_us or step_us
        first_pass = Accumulator(hold_us)
        parts, runs = first_pass.integrate(reader.chunks(advance))
        if len(first_pass.set_aside):
            in_order = sorted_chunks(reader, first_pass.set_aside, self.draft.temp_dir("telemetry"))
            more_parts, more_runs = Accumulator(hold_us).integrate(in_order)
            parts, runs = Parts.joined([parts, more_parts]), Runs.joined([runs, more_runs])
        integral = Integral(
            are_means=are_means,
            step_us=step_us,
            hold_us=hold_us,
            files=reader.files,
            units=list(reader.unit_numbers),
            samples_read=first_pass.samples_read,
            rounded_files=sorted(reader.rounded_files),
            edges_us=list(reader.edges_us.values()),
            not_taken=[(*key, one) for key, one in sorted(reader.screen.not_taken.items())],
            peaks_w=unit_peaks_w(parts),
            spans=[column.tolist() for column in vars(unit_spans(runs)).values()],
        )
        self.notes.integrals.append(integral)
        self._is_read = True
        if not len(parts):
            return integral  # Its files are of another month.
        rows = pl.concat([pl.DataFrame(vars(parts)), pl.DataFrame(vars(runs))], how="diagonal")
        (path := self.path(integral)).parent.mkdir(parents=True, exist_ok=True)
        pq.write_table(
            rows.to_arrow(),
            vacated(path),
            compression="zstd",
            use_dictionary=False,
            column_encoding="DELTA_BINARY_PACKED",
            write_statistics=False,
            store_schema=False,
        )
        return integral


def _columns(rows: pa.Table, kind: type[Columns]) -> list[Integers]:
    return [as_numpy(rows[name].combine_chunks()) for name in kind.__annotations__]
