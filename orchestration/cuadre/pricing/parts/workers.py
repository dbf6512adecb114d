"""The databases in which spans are built side by side."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from typing import Self

import duckdb

from cuadre.core.sqltext import OFFLINE

Job = Callable[[duckdb.DuckDBPyConnection], None]

# What a span of a national month needs in order not to spill.
_WORKER_BYTES = 900_000_000


class Workers:
    """A database serves one job after another, since a new one would have to get all its memory again."""

    def __init__(self, memory_bytes: int, spill_dir: Path, most_jobs: int) -> None:
        cores = _usable_cores()
        self._count = max(1, min(cores, most_jobs, memory_bytes // _WORKER_BYTES))
        share = f"{memory_bytes // self._count}B"
        limits = {
            "threads": str(cores // self._count),
            "memory_limit": share,
            "allocator_flush_threshold": share,
            "allocator_bulk_deallocation_flush_threshold": share,
        }
        self._idle: SimpleQueue[duckdb.DuckDBPyConnection] = SimpleQueue()
        for number in range(self._count):
            spill = {"temp_directory": str(spill_dir / f"spill-{number}")}
            self._idle.put(duckdb.connect(config={**OFFLINE, **limits, **spill}))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        while not self._idle.empty():
            self._idle.get().close()

    def run(self, jobs: Iterable[Job]) -> None:
        """They start in their order. After a failure, no more are started."""
        pool = ThreadPoolExecutor(self._count)
        try:
            list(pool.map(self._run_one, jobs))
        finally:
            pool.shutdown(cancel_futures=True)

    def _run_one(self, job: Job) -> None:
        connection = self._idle.get()
        try:
            job(connection)
        finally:
            self._idle.put(connection)


def _usable_cores() -> int:
    """Unlike Python, DuckDB heeds a container's limit."""
    with duckdb.connect(config={**OFFLINE}) as connection:
        return int(connection.execute("select current_setting('threads')").fetchall()[0][0])
