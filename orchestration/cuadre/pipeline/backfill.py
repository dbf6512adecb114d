"""A range of months, settled one after another or on the workers of a Dask cluster."""

from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from cuadre.core.progress import progress
from cuadre.errors import UsageError
from cuadre.pipeline.month import MonthResult, settle_apart
from cuadre.pipeline.request import Request
from cuadre.pipeline.snapshot import FileSnapshot


def settle_in_turn(requests: Sequence[Request]) -> Iterator[MonthResult]:
    FileSnapshot.of(requests[0])  # A wrong path or setting is the same for every month: say it once.
    with progress("Settling", len(requests), "months") as advance:
        for request in requests:
            yield request.month, settle_apart(request)
            advance(1)


def settle_on_workers(requests: Sequence[Request], scheduler: str) -> Iterator[MonthResult]:
    if find_spec("dagster_dask") is None:
        raise UsageError('--scheduler needs the extra "distributed": pip install ".[distributed]"')
    FileSnapshot.of(requests[0])
    from cuadre.pipeline.distributed import run_backfill

    yield from run_backfill(requests, scheduler)
