"""Integrates a stream of chunks on several threads, and sets aside the units that come out of order."""

from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from cuadre.reading.telemetry.integral import (
    held_tails,
    integrate_chunk,
    merged,
    unordered_units,
)
from cuadre.reading.telemetry.model import UNIT_STRIDE_US, Integers, Parts, Runs, Samples

# The thread that reads cannot keep more than these busy.
_WORKERS = 2
_FIRST_REVIEW_PARTS = 200_000
_WARM_UP_BYTES = 30_000_000


class Accumulator:
    """`set_aside` has the units of which nothing is kept, since their chunks cannot be stitched."""

    def __init__(self, hold_us: int) -> None:
        self.hold_us = hold_us
        self.set_aside: Integers = np.empty(0, np.int64)
        self.samples_read = 0
        self._parts: list[Parts] = []
        self._runs: list[Runs] = []
        self._part_count = 0
        self._next_review = _FIRST_REVIEW_PARTS

    def integrate(self, chunks: Iterable[Samples]) -> Parts:
        """A part for each quarter-hour of each unit that came in order."""
        # Once it has freed a block this large, glibc reuses the chunks' memory and stops mapping it afresh.
        np.empty(_WARM_UP_BYTES, np.uint8)
        pending: deque[Future[tuple[Parts, Runs]]] = deque()
        with ThreadPoolExecutor(_WORKERS) as pool:
            for chunk in chunks:
                self.samples_read += len(chunk)
                kept = chunk[self._is_kept(chunk.key)] if len(self.set_aside) else chunk
                if len(kept):
                    pending.append(pool.submit(integrate_chunk, kept, self.hold_us))
                if len(pending) > 2 * _WORKERS:
                    self._add(*pending.popleft().result())
            while pending:
                self._add(*pending.popleft().result())
        self._review()
        parts = Parts.joined([*self._parts, held_tails(Runs.joined(self._runs), self.hold_us)])
        self._parts, self._runs = [], []
        return merged(parts)

    def _add(self, parts: Parts, runs: Runs) -> None:
        self._parts.append(parts)
        self._runs.append(runs)
        self._part_count += len(parts)
        # Shuffled samples give about a part each, so they must be noticed before they fill the memory.
        if self._part_count > self._next_review:
            self._review()

    def _review(self) -> None:
        runs = Runs.joined(self._runs)
        self.set_aside = np.union1d(self.set_aside, unordered_units(runs))
        if len(self.set_aside):
            runs = runs[self._is_kept(runs.first_key)]
            self._parts = [parts[self._is_kept(parts.key)] for parts in self._parts]
        self._runs = [runs]
        self._part_count = sum(map(len, self._parts))
        self._next_review = 2 * self._part_count + _FIRST_REVIEW_PARTS

    def _is_kept(self, key: Integers) -> NDArray[np.bool_]:
        return np.isin(key // UNIT_STRIDE_US, self.set_aside, invert=True)
