"""The definitions behind the web interface: the graph, its job, a sensor and a schedule."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path

import dagster as dg

from cuadre.core.periods import TIME_ZONE, Month
from cuadre.errors import UsageError
from cuadre.messages import Message
from cuadre.pipeline.attempt import Attempt
from cuadre.pipeline.graph.job import JOB, job_definitions, month_partitions
from cuadre.pipeline.month import start_attempt
from cuadre.pipeline.request import DEFAULT_MEMORY, Request, parse_memory
from cuadre.pipeline.snapshot import FileSnapshot
from cuadre.pipeline.ui.watched import Watched, folder_state
from cuadre.pricing.runner import project_manifest
from cuadre.warehouse import Warehouse

_SENSOR_SECONDS = 15
_FIFTH_OF_THE_MONTH = "0 6 5 * *"


def build_definitions(watched: Watched) -> dg.Definitions:
    months, manifest = month_partitions(), project_manifest()
    graph = job_definitions(manifest, months, _attempt_resource(watched, lambda: graph))
    triggers = dg.Definitions(sensors=[_sensor(watched, months)], schedules=[_schedule(watched)])
    return dg.Definitions.merge(graph, triggers)


def _attempt_resource(watched: Watched, graph: Callable[[], dg.Definitions]) -> dg.ResourceDefinition:
    options = {
        "paths": dg.Field([str], default_value=[], description="By default, the month's watched folder."),
        "label": dg.Field(str, is_required=False, description="A name for the run, such as C2."),
        "rules": dg.Field(str, is_required=False, description="An edition to use whatever the date."),
        "provisional": dg.Field(bool, default_value=False, description="Publish even with gaps."),
        "overrides": dg.Field(str, is_required=False, description="A table of coefficients, for a what-if."),
        "memory": dg.Field(str, default_value=DEFAULT_MEMORY, description="The memory to aim for."),
    }

    @dg.resource(config_schema=options, description="The options of `cuadre settle`.")
    def attempt(context: dg.InitResourceContext) -> Iterator[Attempt]:
        config, run = context.resource_config, context.run
        assert run is not None
        is_partial = run.asset_selection and run.asset_selection != set(graph().resolve_all_asset_keys())
        if is_partial or (run.step_keys_to_execute and run.parent_run_id):
            raise UsageError(Message("a month is settled whole: materialise all the assets, from the start"))
        month = run.tags.get("dagster/partition") or run.tags["dagster/asset_partition_range_start"]
        folder = watched.folders().get(month)
        if folder is None and not config["paths"]:
            raise UsageError(
                Message("no watched folder holds {month}: give its `paths` in the launchpad", month=month)
            )
        request = Request(
            Month.parse(month),
            tuple(map(Path, config["paths"] or [folder])),
            Path(watched.warehouse),
            config.get("rules"),
            config.get("label"),
            config["provisional"],
            Path(config["overrides"]) if "overrides" in config else None,
            parse_memory(config["memory"]),
        )
        with start_attempt(FileSnapshot.of(request)) as started:
            yield started

    return attempt


def _sensor(watched: Watched, months: dg.TimeWindowPartitionsDefinition) -> dg.SensorDefinition:
    @dg.sensor(
        job_name=JOB, minimum_interval_seconds=_SENSOR_SECONDS, default_status=dg.DefaultSensorStatus.RUNNING
    )
    def inputs_changed(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Settles a month when its input folder has changed, and has then been still for one look."""
        cursor = json.loads(context.cursor or '{"seen": {}, "started": {}}')
        folders = watched.folders()
        states = {month: folder_state(folders[month]) for month in folders if months.has_partition_key(month)}
        # What was settled before its folder was first seen may hold corrections from elsewhere.
        settled = Warehouse(watched.warehouse).latest_runs()
        cursor["started"] |= {
            month: states[month] for month in states.keys() - cursor["seen"] if month in settled
        }
        due = {
            month: state
            for month, state in states.items()
            if state is not None and state == cursor["seen"].get(month) != cursor["started"].get(month)
        }
        return dg.SensorResult(
            run_requests=[dg.RunRequest(partition_key=month) for month in due],
            cursor=json.dumps({"seen": states, "started": cursor["started"] | due}),
        )

    return inputs_changed


def _schedule(watched: Watched) -> dg.ScheduleDefinition:
    @dg.schedule(
        _FIFTH_OF_THE_MONTH,
        job_name=JOB,
        execution_timezone=TIME_ZONE,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def monthly(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Settles the previous month on the 5th, at 06:00 in Madrid, unless it has a run."""
        today = context.scheduled_execution_time
        month = str(Month(today.year, today.month).shifted(-1))
        if month not in watched.folders():
            return dg.SkipReason(f"No watched folder holds {month}.")
        if month in Warehouse(watched.warehouse).latest_runs():
            return dg.SkipReason(f"{month} is settled already.")
        return dg.RunRequest(partition_key=month)

    return monthly
