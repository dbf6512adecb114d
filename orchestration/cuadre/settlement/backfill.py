"""A range of months, settled one after another or on the workers of a Dask cluster."""

from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from cuadre.errors import CuadreError, UsageError
from cuadre.periods import Month
from cuadre.settlement.attempt import Inputs, Progress, silent
from cuadre.settlement.helper import Helper
from cuadre.settlement.month import settle_month
from cuadre.settlement.request import Outcome, Request

MonthResult = tuple[Month, Outcome | CuadreError]


def settle_apart(request: Request) -> Outcome | CuadreError:
    """In a process of its own, so that one month's memory is freed before the next."""
    helper = Helper()
    try:
        return helper.call(settle_month, request)
    except CuadreError as error:
        return error
    finally:
        helper.close()


def settle_in_turn(requests: Sequence[Request], progress: Progress = silent) -> Iterator[MonthResult]:
    Inputs.of(requests[0])  # A wrong path or setting is the same for every month: say it once.
    for request in requests:
        progress(f"Settling {request.month}")
        yield request.month, settle_apart(request)


def settle_on_workers(requests: Sequence[Request], scheduler: str) -> Iterator[MonthResult]:
    if find_spec("dagster_dask") is None:
        raise UsageError('--scheduler needs the extra "distributed": pip install ".[distributed]"')
    Inputs.of(requests[0])
    from cuadre.definitions.distributed import run_backfill

    yield from run_backfill(requests, scheduler)
