"""Brings Dagster's records in line with the warehouse, which the command line also publishes to."""

from pathlib import Path

import dagster as dg

from cuadre.definitions.reporting import PUBLISHED_RUN, ROW_COUNT, run_metadata
from cuadre.warehouse import Run, Warehouse


def catch_up(home: Path, warehouse: Warehouse) -> None:
    with dg.DagsterInstance.from_config(str(home)) as instance:
        for run in warehouse.latest_runs().values():
            if _recorded_run_id(instance, run.month) != run.run_id:
                _report(instance, run)


def fail_abandoned_runs(home: Path) -> None:
    """A run that died with the last server would hold the queue's one place for ever."""
    unfinished = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
    with dg.DagsterInstance.from_config(str(home)) as instance:
        for run in instance.get_runs(dg.RunsFilter(statuses=unfinished)):
            instance.report_run_failed(run, "The server stopped during this run.")


def _recorded_run_id(instance: dg.DagsterInstance, month: str) -> object:
    wanted = dg.AssetRecordsFilter(PUBLISHED_RUN, asset_partitions=[month])
    records = instance.fetch_materializations(wanted, limit=1).records
    event = records[0].asset_materialization if records else None
    return event.metadata["run_id"].value if event else None


def _report(instance: dg.DagsterInstance, run: Run) -> None:
    report = instance.report_runless_asset_event
    for name, notes in run.manifest.get("assets", {}).items():
        key = dg.AssetKey.from_user_string(name)
        rows = {} if notes.get("rows") is None else {ROW_COUNT: notes["rows"]}
        report(dg.AssetMaterialization(key, partition=run.month, metadata=rows))
        for check_name, check in notes.get("checks", {}).items():
            # dagster-dbt's checks have no partitions.
            month = run.month if "metadata" in check else None
            warning = dg.AssetCheckSeverity.WARN
            report(dg.AssetCheckEvaluation(key, check_name, severity=warning, partition=month, **check))
    report(dg.AssetMaterialization(PUBLISHED_RUN, partition=run.month, metadata=run_metadata(run)))
