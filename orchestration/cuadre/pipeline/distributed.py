"""A backfill as a Dagster job with one step a month, which dagster-dask spreads over its workers."""

import uuid
from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg
from dagster_dask import dask_executor
from distributed import Client

from cuadre.errors import CuadreError, GapError, UsageError
from cuadre.pipeline.graph.instance import QUIET, write_instance_settings
from cuadre.pipeline.month import MonthResult, settle_apart
from cuadre.pipeline.request import Outcome, Request
from cuadre.warehouse import Warehouse
from cuadre.warehouse.workdir import work_dir

_CONNECT_SECONDS = 10
_ERRORS = {error.exit_code: error for error in (CuadreError, UsageError, GapError)}


def backfill_job(name: str, requests: list[dict[str, Any]]) -> dg.JobDefinition:
    """Each worker builds the job again, so its arguments are plain data."""

    @dg.job(name=name, executor_def=dask_executor)
    def backfill() -> None:
        for request in requests:
            _month_step(Request.from_data(request))()

    return backfill


def run_backfill(requests: Sequence[Request], scheduler: str) -> list[MonthResult]:
    _check_cluster(scheduler)
    # Dask takes tasks of one name for one task, and names them after the job.
    arguments = {"name": f"backfill_{uuid.uuid4().hex}", "requests": [r.as_data() for r in requests]}
    job = dg.build_reconstructable_job(__name__, backfill_job.__name__, reconstructable_kwargs=arguments)
    config = {**QUIET, "execution": {"config": {"cluster": {"existing": {"address": scheduler}}}}}
    # Dagster's records of the job must be where every worker sees them.
    with work_dir(requests[0].warehouse.resolve()) as folder:
        write_instance_settings(folder)
        with (
            dg.DagsterInstance.from_config(str(folder)) as instance,
            dg.execute_job(job, instance, run_config=config) as result,
        ):
            return list(_results(requests, result))


def _step_name(request: Request) -> str:
    return f"settle_{request.month}".replace("-", "_")


def _month_step(request: Request) -> dg.OpDefinition:
    @dg.op(name=_step_name(request))
    def settle() -> dict[str, Any]:
        result = settle_apart(request)
        if isinstance(result, CuadreError):
            return {"exit_code": result.exit_code, "message": str(result)}
        return {"run_id": result.run.run_id, "reused": result.reused}

    return settle


def _results(requests: Sequence[Request], result: dg.JobExecutionResult) -> Iterator[MonthResult]:
    finished = {event.step_key for event in result.get_step_success_events()}
    errors = {event.step_key: event.event_specific_data for event in result.all_events if event.is_failure}
    for request in requests:
        step = _step_name(request)
        if step not in finished:
            cause = getattr(errors.get(step) or errors.get(None), "error", None) or "the job stopped"
            yield request.month, CuadreError(f"no worker finished it: {cause}")
        elif "message" in (answer := result.output_for_node(step)):
            yield request.month, _ERRORS[answer["exit_code"]](answer["message"])
        else:
            run = Warehouse(request.warehouse).find_run(request.month, answer["run_id"])
            yield request.month, Outcome(run, answer["reused"])


def _check_cluster(scheduler: str) -> None:
    try:
        with Client(scheduler, timeout=_CONNECT_SECONDS) as client:
            threads = client.nthreads()
    except (OSError, ValueError) as error:
        raise UsageError(f"no Dask scheduler answers at {scheduler}: {error}") from error
    if not threads or max(threads.values()) > 1:
        lack = "has workers with several threads, which Dagster cannot use" if threads else "has no workers"
        raise UsageError(f"{scheduler} {lack}. Start each with: dask worker {scheduler} --nthreads 1")
