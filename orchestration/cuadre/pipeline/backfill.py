"""A range of months, settled one after another or on the workers of a Dask cluster."""

from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from cuadre.core.os_errors import described
from cuadre.core.progress import progress
from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message
from cuadre.pipeline.month import MonthResult, settle_apart
from cuadre.pipeline.request import Request
from cuadre.pipeline.snapshot import FileSnapshot

_CONNECT_SECONDS = 10


def settle_in_turn(requests: Sequence[Request]) -> Iterator[MonthResult]:
    FileSnapshot.of(requests[0])  # A wrong path or setting is the same for every month: say it once.
    with progress(Message("Settling"), len(requests), Message("months")) as advance:
        for request in requests:
            yield request.month, settle_apart(request)
            advance(1)


def settle_on_workers(requests: Sequence[Request], scheduler: str) -> Iterator[MonthResult]:
    """Each worker runs the Dagster job of its month, and keeps the records on its own host."""
    if find_spec("distributed") is None:
        raise UsageError(Message('--scheduler needs the extra "distributed": pip install ".[distributed]"'))
    FileSnapshot.of(requests[0])
    from distributed import Client

    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise UsageError(
            Message("no Dask scheduler answers at {address}: {error}", address=scheduler, error=error)
        ) from error
    with client:
        if not client.nthreads():
            raise UsageError(
                Message(
                    "{address} has no workers. Start each with: dask worker {address} --nthreads 1",
                    address=scheduler,
                )
            )
        futures = [client.submit(settle_apart, request.absolute(), pure=False) for request in requests]
        for request, future in zip(requests, futures, strict=True):
            if failure := future.exception():
                cause = described(failure) if isinstance(failure, OSError) else failure
                yield request.month, CuadreError(Message("no worker finished it: {cause}", cause=cause))
            else:
                yield request.month, future.result()
