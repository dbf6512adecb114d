"""Integrates a stream of chunks on several threads, and sets aside the units that come out of order."""

from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from cuadre.reading.telemetry.integral import integrate_chunk, merged, overlapping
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

    def integrate(self, chunks: Iterable[Samples]) -> tuple[Parts, Runs]:
        """A part for each quarter-hour of each unit that came in order, but for the tails of its runs."""
        # Once it has freed a block this large, glibc reuses the chunks' memory and stops mapping it afresh.
        np.empty(_WARM_UP_BYTES, np.uint8)
        pending: deque[Future[tuple[Parts, Runs]]] = deque()
        with ThreadPoolExecutor(_WORKERS) as pool:
            for chunk in chunks:
                self.samples_read += len(chunk)
                if len(kept := chunk.without(self.set_aside)):
                    pending.append(pool.submit(integrate_chunk, kept, self.hold_us))
                if len(pending) > 2 * _WORKERS:
                    self._add(*pending.popleft().result())
            while pending:
                self._add(*pending.popleft().result())
        self._review()
        parts, self._parts = Parts.joined(self._parts), []
        return merged(parts), self._runs.pop()

    def _add(self, parts: Parts, runs: Runs) -> None:
        self._parts.append(parts)
        self._runs.append(runs)
        self._part_count += len(parts)
        # Shuffled samples give about a part each, so they must be noticed before they fill the memory.
        if self._part_count > self._next_review:
            self._review()

    def _review(self) -> None:
        runs = Runs.joined(self._runs)
        self.set_aside = np.union1d(self.set_aside, runs.first_key[overlapping(runs)] // UNIT_STRIDE_US)
        self._parts = [parts.without(self.set_aside) for parts in self._parts]
        self._runs = [runs.without(self.set_aside)]
        self._part_count = sum(map(len, self._parts))
        self._next_review = 2 * self._part_count + _FIRST_REVIEW_PARTS
