"""Joins the bundles' integrals into those of the month. Where bundles overlap, it reads them again."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuadre.core.progress import progress
from cuadre.messages import Message
from cuadre.reading.files.report import Report
from cuadre.reading.telemetry.accumulator import Accumulator
from cuadre.reading.telemetry.bundles import Bundle, Integral
from cuadre.reading.telemetry.chunks import SampleReader, numbered
from cuadre.reading.telemetry.integral import held_tails, merged, overlapping
from cuadre.reading.telemetry.model import UNIT_STRIDE_US, Integers, Parts, Runs
from cuadre.reading.telemetry.screen import Screen
from cuadre.reading.telemetry.sorting import sorted_chunks


@dataclass(frozen=True)
class Stitched:
    """A part for each unit and quarter-hour. `files` and `units` give the numbers in its places and keys."""

    parts: Parts
    files: list[str]
    units: list[str]
    screen: Screen
    repeats: int
    rounded_files: list[str]


def stitched(bundles: Sequence[Bundle], are_means: bool, screen: Screen) -> Stitched:
    integrals = _integrals(bundles, are_means, screen, None)
    hold_us = min(integral.step_us for integral in integrals)
    integrals = _integrals(bundles, are_means, screen, hold_us)
    files = sorted(name for integral in integrals for name in integral.files)
    file_numbers = {name: number for number, name in enumerate(files)}
    unit_numbers: dict[str, int] = {}

    def numbers_of(own_units: list[str], own_files: list[str]) -> tuple[Integers, Integers]:
        units = numbered(unit_numbers, own_units, own_files[0])
        return np.array(units, np.int64), np.array([file_numbers[name] for name in own_files])

    numbers = [numbers_of(integral.units, integral.files) for integral in integrals]
    spans = [
        Runs(*np.array(integral.spans, np.int64)).renumbered(*own)
        for integral, own in zip(integrals, numbers, strict=True)
    ]
    all_spans = Runs.joined(spans)
    overlaps = overlapping(all_spans)
    units_again = np.unique(all_spans.first_key[overlaps] // UNIT_STRIDE_US)
    bundles_again = set(np.repeat(range(len(spans)), list(map(len, spans)))[overlaps].tolist())

    pieces, cuts = [], []
    for index, (bundle, integral, own) in enumerate(zip(bundles, integrals, numbers, strict=True)):
        for file, unit, one in integral.not_taken:
            screen.not_taken[int(own[1][file]), int(own[0][unit])] = one
        left_out = units_again if index in bundles_again else units_again[:0]
        if len(kept := spans[index].without(left_out)):
            cuts.append(kept)
            parts, runs = bundle.load(integral, screen)
            pieces.append((parts.renumbered(*own).without(left_out), runs.renumbered(*own).without(left_out)))
    if bundles_again:
        sources = [source for index in bundles_again for source in bundles[index].sources_of(are_means)]
        reader = SampleReader(sources, bundles[0].window, screen, unit_numbers)
        in_order = sorted_chunks(reader, units_again, bundles[0].draft.temp_dir("telemetry"))
        # No run may reach across the samples of a bundle that is not read again.
        cut_keys = Runs.joined(cuts).first_key
        chunks = (piece for chunk in in_order for piece in chunk.cut_after(cut_keys))
        parts, runs = Accumulator(hold_us).integrate(chunks)
        own = numbers_of(list(unit_numbers), reader.files)
        pieces.append((parts.renumbered(*own), runs.renumbered(*own)))

    tails = held_tails(Runs.joined([runs for _, runs in pieces]), hold_us)
    parts = Parts.joined([*(parts for parts, _ in pieces), tails])
    pieces.clear()
    parts = merged(parts)
    repeats = sum(integral.samples_read for integral in integrals) - int(parts.sample_count.sum())
    rounded_files = sorted(name for integral in integrals for name in integral.rounded_files)
    return Stitched(parts, files, list(unit_numbers), screen, repeats, rounded_files)


def _integrals(
    bundles: Sequence[Bundle], are_means: bool, screen: Screen, hold_us: int | None
) -> list[Integral]:
    """The faults of all the bundles are raised at the end."""
    report, integrals = Report(), []
    new = (source for bundle in bundles if not bundle.is_taken for source in bundle.sources_of(are_means))
    row_count = sum(source.rough_row_count for source in new)
    with progress(Message("Reading telemetry"), row_count, Message("rows")) as advance:
        for bundle in bundles:
            with report.catching(bundle.name):
                integrals.append(bundle.integral(are_means, screen, hold_us, advance))
    report.raise_faults()
    return integrals
