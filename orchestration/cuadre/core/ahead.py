"""Prefetches the next batch of an iterator on another thread, while the last one is in use."""

from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Batch = TypeVar("Batch")


def made_ahead(batches: Iterator[Batch]) -> Generator[Batch, None, None]:
    """The same batches, and the same error where there is one. No batch may be None."""
    with ThreadPoolExecutor(1, "ahead") as maker:
        ahead = maker.submit(next, batches, None)
        while (batch := ahead.result()) is not None:
            ahead = maker.submit(next, batches, None)
            yield batch
