"""Settles one month, or finds that the warehouse has it already. Only settling imports Dagster."""

import gc
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.pipeline.gaps import check_gaps
from cuadre.pipeline.imports import heavy_imports
from cuadre.pipeline.processes import Processes
from cuadre.pipeline.request import Outcome, Request
from cuadre.pipeline.snapshot import FileSnapshot
from cuadre.warehouse import Run, Warehouse
from cuadre.warehouse.publication import bring_back, publish_relabelled, recent_runs, same_run
from cuadre.warehouse.workdir import work_dir

if TYPE_CHECKING:
    from cuadre.pipeline.attempt import Attempt

Progress = Callable[[Message], None]

_FEW_ROWS_BYTES = 20_000
_DISK_FULL = (
    Message("no space left"),
    Message("not enough space"),
    Message("disk quota exceeded"),
    Message("file too large"),
)


def silent(step: Message) -> None:
    """The progress of a run that nobody watches."""


def settle_month(request: Request, progress: Progress = silent, keep_helpers: bool = False) -> Outcome:
    """With `keep_helpers`, they serve this process's next month too, and end when it does."""
    with explained_failures(request.warehouse):
        earlier_runs = Warehouse(request.warehouse).runs(request.month)
        snapshot = FileSnapshot.of(request)
        if run := _reuse(snapshot, earlier_runs):
            return Outcome(run, reused=True)
        progress(Message("Loading"))
        with start_attempt(snapshot, progress, keep_helpers) as attempt:
            with heavy_imports():
                from cuadre.pipeline.graph.job import run_job
            try:
                run_job(attempt)
            finally:
                gc.unfreeze()  # the caller's process may live on
        assert attempt.run is not None
        return Outcome(attempt.run, reused=False)


@contextmanager
def start_attempt(
    snapshot: FileSnapshot, progress: Progress = silent, keep_helpers: bool = False
) -> Iterator["Attempt"]:
    request, recipe = snapshot.request, snapshot.recipe
    runs = recent_runs(Warehouse(request.warehouse).runs(request.month))
    reusable = [run for run in runs if run.manifest.get("recipe") == recipe]
    # Most corrections leave the offers as they were, and a few rows are read too soon for anything to load
    # meanwhile. In both cases the offers' judge is loaded only if it is called for.
    expects_judging = not reusable and sum(file.size_bytes for file in snapshot.sources) > _FEW_ROWS_BYTES
    with (
        work_dir(request.warehouse.resolve()) as folder,
        closing(_kept_helpers() if keep_helpers else Processes()) as processes,
    ):
        if expects_judging:
            processes.start_offers()
        with heavy_imports():
            from cuadre.core.draft import DraftRun
            from cuadre.core.reuse import INDEX
            from cuadre.pipeline.attempt import Attempt
        earlier_runs = tuple(run.path for run in reusable if run.is_intact(INDEX))
        draft = DraftRun(folder, request.month, snapshot.settings, request.rules, recipe, earlier_runs)
        yield Attempt(snapshot, draft, processes, progress)


@cache
def _kept_helpers() -> Processes:
    return Processes(kept=True)


@contextmanager
def explained_failures(folder: Path) -> Iterator[None]:
    """Polars, DuckDB and dbt each have their own exception for a full disk, with the system's words in it."""
    try:
        yield
    except Exception as error:
        text = str(error).lower()
        if cause := next((cause for cause in _DISK_FULL if cause in text), None):
            raise CuadreError(
                Message(
                    "There is no room to write in {folder} ({cause}). Free some and try again.",
                    folder=folder,
                    cause=cause,
                )
            ) from error
        if "out of memory error" in text:
            raise CuadreError(
                Message("The month does not fit in the memory allowed. Raise --memory.")
            ) from error
        raise


def _reuse(snapshot: FileSnapshot, earlier_runs: list[Run]) -> Run | None:
    request = snapshot.request
    named = same_run(earlier_runs, snapshot.identity, request.label)
    run = named or same_run(earlier_runs, snapshot.identity, None)
    if run is None or (run.damage() and not named):
        return None
    run.refuse_damaged()
    if run.provisional:
        check_gaps(run.result_path("ledger"), request.provisional)
    warehouse = Warehouse(request.warehouse)
    if named:
        run = bring_back(warehouse, run)
    else:
        with work_dir(warehouse.path) as folder:
            run = publish_relabelled(warehouse, run, folder / "run", snapshot.identity, request.label)
    warehouse.refresh()
    return run
