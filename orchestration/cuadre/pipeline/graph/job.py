"""The job `settle`, partitioned by month, and the command line's way of running it."""

import os
from datetime import date

import dagster as dg

from cuadre.core.periods import TIME_ZONE, Month
from cuadre.core.rulebook import editions
from cuadre.pipeline.attempt import Attempt
from cuadre.pipeline.graph.assets import build_assets
from cuadre.pipeline.graph.instance import dagster_home, open_instance
from cuadre.pricing.nodes import read_nodes
from cuadre.pricing.runner import parse_ahead, project_manifest

JOB = "settle"
# On a run of the command line, so that the interface can tell if it was killed.
PROCESS_TAG = "cuadre/process"
QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def month_partitions(including: Month | None = None) -> dg.MonthlyPartitionsDefinition:
    """From the first edition to the present month."""
    today = date.today()
    day = including.first_day if including else today
    months_ahead = max(0, (day.year - today.year) * 12 + day.month - today.month + bool(including))
    start = f"{min(day, *editions().values()):%Y-%m}"
    return dg.MonthlyPartitionsDefinition(start, timezone=TIME_ZONE, fmt="%Y-%m", end_offset=months_ahead + 1)


def job_definitions(manifest_json: bytes, months: dg.PartitionsDefinition, attempt: object) -> dg.Definitions:
    """`attempt` is an `Attempt`, or a resource that starts one."""
    return dg.Definitions(
        assets=build_assets(read_nodes(manifest_json), months),
        jobs=[dg.define_asset_job(JOB, description="Settles a month and publishes the run.")],
        resources={"attempt": attempt, "io_manager": dg.mem_io_manager},
        executor=dg.in_process_executor,
    )


def run_job(attempt: Attempt) -> None:
    request = attempt.snapshot.request
    tags = {PROCESS_TAG: str(os.getpid())} | ({"cuadre/label": request.label} if request.label else {})
    with open_instance(dagster_home(request.warehouse)) as instance:
        # On a first run, dbt's process is already parsing the project.
        manifest = project_manifest(lambda: attempt.processes.dbt.call(parse_ahead))
        definitions = job_definitions(manifest, month_partitions(request.month), attempt)
        job = definitions.resolve_job_def(JOB)
        try:
            job.execute_in_process(QUIET, instance, str(request.month), tags=tags)
        except dg.DagsterExecutionInterruptedError as error:
            raise KeyboardInterrupt from error
