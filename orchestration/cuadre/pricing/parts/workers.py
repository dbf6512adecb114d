"""The database in which spans are built side by side."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Lock
from typing import Self

import duckdb

from cuadre.core.sqltext import OFFLINE, literal
from cuadre.warehouse.views import in_utc

Job = Callable[[duckdb.DuckDBPyConnection], None]

# What a span of a national month needs in order not to spill.
_WORKER_BYTES = 900_000_000


class Workers:
    """One database serves every job, since each new one would have to get all its memory again."""

    def __init__(self, scratch: Path, memory_bytes: int, most_jobs: int, spare_cores: int = 0) -> None:
        self._scratch = scratch
        memory = f"{memory_bytes}B"
        settings = {
            "memory_limit": memory,
            "temp_directory": str(scratch.with_name("spill-parts")),
            # DuckDB guesses a span's rows badly, and would hash the widest side of a join. These models are
            # written with the narrow side on the right.
            "disabled_optimizers": "join_order, build_side_probe_side",
            # These three keep freed memory for the next query. A reading thread hands it back when it rests.
            "async_threads": "0",
            "allocator_flush_threshold": memory,
            "allocator_bulk_deallocation_flush_threshold": memory,
        }
        self._database = duckdb.connect(config={**OFFLINE, **settings})
        # Unlike Python, DuckDB heeds a container's limit.
        cores = int(self._database.execute("select current_setting('threads')").fetchall()[0][0])
        self._cores = max(1, cores - spare_cores)
        self._count = max(1, min(self._cores, most_jobs, memory_bytes // _WORKER_BYTES))
        self._jobs_left = 0
        self._counting = Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._database.close()

    def run(self, jobs: Sequence[Job]) -> None:
        """They start in their order, and find the scratch database as `scratch`. A failure stops the rest."""
        self._database.execute(f"attach {literal(self._scratch)} as scratch (read_only)")
        self._jobs_left = len(jobs)
        self._lend_free_cores(self._database)
        pool = ThreadPoolExecutor(self._count)
        try:
            list(pool.map(self._run_one, jobs))
        finally:
            pool.shutdown(cancel_futures=True)
        self._database.execute("detach scratch")

    def _run_one(self, job: Job) -> None:
        with self._database.cursor() as connection:
            job(in_utc(connection))
            with self._counting:
                self._jobs_left -= 1
                if 0 < self._jobs_left < self._count:
                    self._lend_free_cores(connection)

    def _lend_free_cores(self, connection: duckdb.DuckDBPyConnection) -> None:
        """Each job's own thread works on its query, and DuckDB counts only one of those."""
        connection.execute(f"set threads = {self._cores - min(self._count, self._jobs_left) + 1}")
