"""Brings Dagster's records in line with the warehouse, which the command line also publishes to."""

import uuid
from collections.abc import Iterator
from pathlib import Path

import dagster as dg
from dagster._core.events import StepMaterializationData

from cuadre.pipeline.graph.reporting import JOB, PUBLISHED_RUN, RUN_TAG, run_metadata, table_metadata
from cuadre.warehouse import Run, Warehouse

Event = dg.AssetMaterialization | dg.AssetCheckEvaluation

_NOT_FAILED = [dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.SUCCESS]


def catch_up(home: Path, warehouse: Warehouse) -> None:
    """Gives each published run a run on Dagster's Runs page. The latest also show every asset and check."""
    latest_runs = warehouse.latest_runs()
    with dg.DagsterInstance.from_config(str(home)) as instance:
        for run in sorted(warehouse.runs(), key=lambda run: run.settled_at):
            is_latest = latest_runs.get(run.month) == run
            if not instance.get_runs_count(dg.RunsFilter(tags={RUN_TAG: run.run_id}, statuses=_NOT_FAILED)):
                _record(instance, run, is_latest)
        for run in latest_runs.values():
            if _shown_run_id(instance, run.month) != run.run_id:  # it came back, or a what-if followed it
                for event in _events(run, whole=True):
                    instance.report_runless_asset_event(event)


def fail_abandoned_runs(home: Path) -> None:
    """A run that died with the last server would hold the queue's one place for ever."""
    unfinished = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
    with dg.DagsterInstance.from_config(str(home)) as instance:
        for run in instance.get_runs(dg.RunsFilter(statuses=unfinished)):
            instance.report_run_failed(run, "The server stopped during this run.")


def _shown_run_id(instance: dg.DagsterInstance, month: str) -> object:
    wanted = dg.AssetRecordsFilter(PUBLISHED_RUN, asset_partitions=[month])
    records = instance.fetch_materializations(wanted, limit=1).records
    event = records[0].asset_materialization if records else None
    return event.metadata["run_id"].value if event else None


def _record(instance: dg.DagsterInstance, run: Run, whole: bool) -> None:
    tags = {
        RUN_TAG: run.run_id,
        "dagster/partition": run.month,
        "cuadre/settled_at": run.manifest["created_at"],
    }
    tags |= {"cuadre/label": run.label} if run.label else {}
    shown = instance.add_run(dg.DagsterRun(JOB, str(uuid.uuid4()), tags=tags))

    def report(kind: dg.DagsterEventType, data: StepMaterializationData | None = None) -> None:
        event = dg.DagsterEvent(kind.value, JOB, event_specific_data=data)
        instance.report_dagster_event(event, shown.run_id)

    report(dg.DagsterEventType.RUN_START)
    for event in _events(run, whole):
        if isinstance(event, dg.AssetMaterialization):
            report(dg.DagsterEventType.ASSET_MATERIALIZATION, StepMaterializationData(event))
        else:
            instance.report_runless_asset_event(event)
    report(dg.DagsterEventType.RUN_SUCCESS)


def _events(run: Run, whole: bool) -> Iterator[Event]:
    for name, notes in run.manifest.get("assets", {}).items() if whole else ():
        key = dg.AssetKey.from_user_string(name)
        yield dg.AssetMaterialization(key, partition=run.month, metadata=table_metadata(notes))
        for check_name, check in notes.get("checks", {}).items():
            month = run.month if "metadata" in check else None  # dagster-dbt's checks have no partitions
            warning = dg.AssetCheckSeverity.WARN
            yield dg.AssetCheckEvaluation(key, check_name, severity=warning, partition=month, **check)
    yield dg.AssetMaterialization(PUBLISHED_RUN, partition=run.month, metadata=run_metadata(run))
