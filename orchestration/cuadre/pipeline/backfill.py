"""A range of months, settled on this machine's cores or on the workers of a Dask cluster."""

import os
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from cuadre.core.os_errors import described
from cuadre.core.periods import Month
from cuadre.core.progress import progress
from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message, verbatim
from cuadre.pipeline.helper import Helper
from cuadre.pipeline.month import settle_month
from cuadre.pipeline.request import Outcome, Request
from cuadre.pipeline.snapshot import FileSnapshot
from cuadre.warehouse.workdir import work_dir

MonthResult = tuple[Month, Outcome | CuadreError]

_CONNECT_SECONDS = 10
# A month with more files than this is given all the memory, and no process is kept beside its own.
_SMALL_MONTH_BYTES = 150_000_000
# What a small month needs, with its three processes.
_LANE_BYTES = 2_500_000_000


class Lane:
    """Settles one month after another in a process of its own, which may be `kept` between them."""

    def __init__(self, kept: bool = False) -> None:
        self._kept = kept
        self._helper: Helper | None = None

    def start(self, request: Request) -> None:
        self._helper = self._helper or Helper()
        self._helper.start(settle_month, request, keep_helpers=self._kept)

    def result(self) -> Outcome | CuadreError:
        assert self._helper
        result: Outcome | CuadreError
        try:
            result = self._helper.result()
        except CuadreError as error:
            result = error
        except OSError as error:
            result = CuadreError(described(error))
        except RuntimeError as error:
            result = CuadreError(verbatim("".join(getattr(error, "__notes__", [str(error)]))))
        # The next month inherits neither a failure's state nor the memory that a larger month left.
        if not self._kept or isinstance(result, CuadreError) or self._helper.memory_bytes() > _LANE_BYTES:
            self.close()
        return result

    def close(self) -> None:
        if self._helper:
            self._helper.close()
        self._helper = None


def plan_lanes(month_count: int, input_bytes: int, memory_bytes: int, cores: int) -> list[Lane]:
    """As many as the cores and the memory allow. Loading the libraries costs as much as a small month."""
    if input_bytes > _SMALL_MONTH_BYTES * month_count or memory_bytes < _LANE_BYTES:
        return [Lane()]
    return [Lane(kept=True) for _ in range(min(month_count, cores, memory_bytes // _LANE_BYTES))]


def settle_here(requests: Sequence[Request]) -> Generator[MonthResult, None, None]:
    """In the months' order. No month reads another's run, so they may overlap."""
    first = requests[0]
    # A wrong path or setting is the same for every month: say it once.
    input_bytes = sum(file.size_bytes for file in FileSnapshot.of(first).sources)
    lanes = plan_lanes(len(requests), input_bytes, first.memory_bytes, os.cpu_count() or 1)
    shares = [replace(request, memory_bytes=first.memory_bytes // len(lanes)) for request in requests]
    with ExitStack() as stack:
        # If this makes the warehouse's folder and no month is published, it removes the folder again.
        stack.enter_context(work_dir(first.warehouse.resolve()))
        stack.callback(_clear_drafts, first.warehouse)
        advance = stack.enter_context(progress(Message("Settling"), len(requests), Message("months")))
        for lane, request in zip(lanes, shares, strict=False):
            stack.enter_context(closing(lane)).start(request)
        for place, request in enumerate(requests):
            lane = lanes[place % len(lanes)]
            result = lane.result()
            if place + len(lanes) < len(shares):
                lane.start(shares[place + len(lanes)])
            yield request.month, result
            advance(1)


def _clear_drafts(warehouse: Path) -> None:
    """Taking a work folder sweeps away those of the months that were cut short."""
    with work_dir(warehouse.resolve()):
        pass


def settle_apart(request: Request) -> Outcome | CuadreError:
    """A worker is left as it was found, since it may go on to other work."""
    with closing(Lane()) as lane:
        lane.start(request)
        return lane.result()


def settle_on_workers(requests: Sequence[Request], scheduler: str) -> Generator[MonthResult, None, None]:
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
