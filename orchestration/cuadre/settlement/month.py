"""Settles one month, or finds that the warehouse has it already. Only settling imports Dagster."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from cuadre.errors import CuadreError
from cuadre.settlement.attempt import Inputs, Progress, silent, start_attempt
from cuadre.settlement.gaps import check_gaps
from cuadre.settlement.imports import heavy_imports
from cuadre.settlement.request import Outcome, Request
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.publication import bring_back, publish_relabelled, same_run
from cuadre.warehouse.workdir import work_dir

_DISK_FULL = ("no space left", "not enough space", "disk quota exceeded", "file too large")


def settle_month(request: Request, progress: Progress = silent) -> Outcome:
    with explained_failures(f"in {request.warehouse}"):
        earlier_runs = Warehouse(request.warehouse).runs(request.month)
        inputs = Inputs.of(request)
        if run := _reuse(inputs, earlier_runs):
            return Outcome(run, reused=True)
        progress("Loading")
        with start_attempt(inputs, progress) as attempt:
            with heavy_imports():
                from cuadre.definitions.execution import materialize_month
            try:
                materialize_month(attempt)
            finally:
                gc.unfreeze()  # the caller's process may live on
        assert attempt.run is not None
        return Outcome(attempt.run, reused=False)


@contextmanager
def explained_failures(where: str) -> Iterator[None]:
    """Polars, DuckDB and dbt each have their own exception for a full disk, with the system's words in it."""
    try:
        yield
    except Exception as error:
        text = str(error).lower()
        if cause := next((cause for cause in _DISK_FULL if cause in text), None):
            raise CuadreError(
                f"There is no room to write {where} ({cause}). Free some and try again."
            ) from error
        if "out of memory error" in text:
            raise CuadreError("The month does not fit in the memory allowed. Raise --memory.") from error
        raise


def _reuse(inputs: Inputs, earlier_runs: list[Run]) -> Run | None:
    request = inputs.request
    named = same_run(earlier_runs, inputs.identity, request.label)
    run = named or same_run(earlier_runs, inputs.identity, None)
    if run is None:
        return None
    if damage := run.damage():
        raise CuadreError(
            f"These inputs are run {run.run_id}, which is damaged: {damage[0]}. Restore {run.path} from a "
            "backup, or move it out of the warehouse and settle again."
        )
    if run.provisional:
        check_gaps(run.result_path("ledger"), request.provisional)
    warehouse = Warehouse(request.warehouse)
    if named:
        run = bring_back(warehouse, run)
    else:
        with work_dir(warehouse.path) as folder:
            run = publish_relabelled(warehouse, run, folder / "run", inputs.identity, request.label)
    warehouse.refresh()
    return run
