"""Caches what is slow to work out for a page.

Only the runs' own files are read. `cuadre.duckdb` is never opened or rebuilt, and no lock is taken.
Requests in any language share it, so it holds messages and never a finished text.
"""

import os
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache, lru_cache

import duckdb

from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.views import connect_in_memory
from cuadre.workbench.compare import connect_comparison
from cuadre.workbench.compare.recording import ANSWER, CLAIM_SENT
from cuadre.workbench.diff import connect_diff
from cuadre.workbench.figures import VIEWS
from cuadre.workbench.figures.imbalances import imbalance_cost
from cuadre.workbench.figures.selection import known_names
from cuadre.workbench.figures.statement import statement_state
from cuadre.workbench.figures.totals import service_totals
from cuadre.workbench.position.sources import outcome_rows
from cuadre.workbench.reading import Record, within_memory

_QUIET_SECONDS = 2
_BACKGROUND_NICENESS = 10


class RunCache:
    """Connections are shared between threads, so a request takes a `cursor()` of one.

    Comparing a large month takes seconds, so `comparison`, `diff` and `statement_state` give futures.
    """

    def __init__(self, warehouse: Warehouse) -> None:
        self.warehouse = warehouse
        self.files = within_memory(connect_in_memory())
        self.views = lru_cache(maxsize=8)(lambda run: within_memory(run.connect(VIEWS)))
        self.names = lru_cache(maxsize=32)(lambda run, name: known_names(self.views(run).cursor(), name))
        self.service_totals = cache(lambda run: service_totals(self.files.cursor(), run))
        self.imbalance_cost = cache(lambda run: imbalance_cost(self.files.cursor(), run))
        # The front page's many states have their own queue, which waits while other pages are asked for.
        self._quiet_from = 0.0
        self._workers = ThreadPoolExecutor(max_workers=2, initializer=_lower_priority)
        self._queue = ThreadPoolExecutor(max_workers=1)
        self._comparison = lru_cache(maxsize=4)(lambda run, _: self._workers.submit(connect_comparison, run))
        self.diff = lru_cache(maxsize=2)(lambda old, new: self._workers.submit(connect_diff, old, new))
        self._state = cache(lambda run, _: self._queue.submit(self._statement_state, run))

    def comparison(self, run: Run, warehouse: Warehouse) -> Future[duckdb.DuckDBPyConnection]:
        """It is made again when a later run supersedes this one, or a claim or an answer is recorded."""
        return self._comparison(run, _circumstances(run, warehouse))

    def statement_state(self, run: Run, warehouse: Warehouse) -> Future[Record]:
        return self._state(run, _circumstances(run, warehouse))

    def note_request(self, needs_queue: bool) -> None:
        self._quiet_from = 0 if needs_queue else time.monotonic() + _QUIET_SECONDS

    def forget_comparisons(self) -> None:
        for kept in (self._comparison, self.diff, self._state):
            kept.cache_clear()

    def close(self) -> None:
        self._quiet_from = 0
        for executor in (self._queue, self._workers):
            executor.shutdown(wait=False, cancel_futures=True)

    def _statement_state(self, run: Run) -> Record:
        while time.monotonic() < self._quiet_from:
            time.sleep(0.05)
        connection = self.comparison(run, self.warehouse).result().cursor()
        return statement_state(connection) | {"outcome": outcome_rows(connection)}


def _circumstances(run: Run, warehouse: Warehouse) -> object:
    entries = warehouse.entries(run.month)
    return warehouse.is_latest(run), sum(entry.kind in (CLAIM_SENT, ANSWER) for entry in entries)


def _lower_priority() -> None:
    """Lets pages go before comparisons. On Linux a thread has its own priority, which DuckDB's inherit."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_BACKGROUND_NICENESS)
