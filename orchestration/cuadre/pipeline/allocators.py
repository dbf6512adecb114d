"""Has the libraries keep the memory that they free, for as long as a month is being settled.

Left alone, they hand it back within a second and ask for it again. The system then clears every page anew,
which is slow, above all on a virtual machine.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

# With less, freed memory is better given back at once.
_AMPLE_BYTES = 4_000_000_000
# Without these, jemalloc hands its largest blocks back at once, and never cuts a small one from a large one.
_ANY_BLOCK = "oversize_threshold:0,lg_extent_max_active_fit:20"
# Each library reads its variable as it loads. One that has another allocator, as on Windows, ignores it.
_KEEPING = {
    "_RJEM_MALLOC_CONF": f"dirty_decay_ms:5000,muzzy_decay_ms:0,narenas:2,{_ANY_BLOCK}",  # Polars
    # DuckDB still hands it back when it nears its own limit.
    "DUCKDB_JE_MALLOC_CONF": f"dirty_decay_ms:-1,{_ANY_BLOCK}",
    "MIMALLOC_PURGE_DELAY": "5000",  # Arrow
    "MALLOC_TRIM_THRESHOLD_": "100000000",  # glibc
    "MALLOC_MMAP_THRESHOLD_": "32000000",
}


@contextmanager
def freed_memory_kept(memory_bytes: int) -> Iterator[None]:
    """For the libraries and the helper processes that start meanwhile. A user's own setting stands."""
    added = {name: value for name, value in _KEEPING.items() if name not in os.environ}
    added = added if memory_bytes >= _AMPLE_BYTES else {}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)
