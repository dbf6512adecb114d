"""The asset graph: read, judge, replay, price, publish."""

from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg
from dagster_dbt import dbt_assets
from dagster_dbt.core.dbt_cli_event import DbtCoreCliEventMessage

from cuadre import srap
from cuadre.clearing import REPLAYS, Replay
from cuadre.definitions.reporting import (
    PUBLISHED_RUN,
    check_result,
    file_result,
    input_key,
    run_metadata,
    stage_key,
    with_rows,
)
from cuadre.definitions.translator import Translator
from cuadre.settlement.attempt import Attempt
from cuadre.settlement.stages import READING_FINDINGS
from cuadre.tables import input_tables
from cuadre.transform.project import dagster_manifest
from cuadre.validation.suites import OFFER_TABLES, offer_rules

Events = Iterator[Any]
Shared = dict[str, Any]

_DERIVED_INPUTS = {
    "telemetry_quarters": "Raw telemetry, integrated to quarter-hours, with its coverage.",
    "srap_samples": "The raw telemetry samples around each SRAP order.",
    "offer_columns": "The optional columns that each file of offers has.",
    "sources": "Each input file, with its SHA-256 and what it was taken for.",
    READING_FINDINGS: "What the readers noticed and passed over.",
}
_JUDGING_INPUTS = ("units", "prices", "schedules", "coefficient_overrides", "offer_columns")


def build_assets(months: dg.TimeWindowPartitionsDefinition) -> list[dg.AssetsDefinition]:
    shared = {
        "partitions_def": months,
        "backfill_policy": dg.BackfillPolicy.multi_run(1),
        "required_resource_keys": {"attempt"},
    }
    stages = [
        _inputs(shared),
        *(_judged_offers(table, shared) for table in OFFER_TABLES),
        *(_replay(replay, shared) for replay in REPLAYS),
        _srap(shared),
    ]
    assets = [*stages, _models(shared)]
    return [*assets, _publication(assets, shared)]


def _attempt(context: dg.AssetExecutionContext, step: str) -> Attempt:
    attempt: Attempt = context.resources.attempt
    attempt.progress(step)
    return attempt


def _inputs(shared: Shared) -> dg.AssetsDefinition:
    declared = {name: table.description for name, table in input_tables().items() if name != "telemetry"}
    specs = [
        dg.AssetSpec(input_key(name), description=description, kinds={"polars"})
        for name, description in (declared | _DERIVED_INPUTS).items()
    ]
    settings = dg.AssetSpec(
        stage_key("run_settings"), description="The month and the settings of cuadre.toml."
    )

    @dg.multi_asset(specs=[*specs, settings], group_name="inputs", **shared)
    def read_inputs(context: dg.AssetExecutionContext) -> Events:
        attempt = _attempt(context, "Reading the inputs")
        attempt.stages.warm_dbt(attempt.workspace)
        attempt.read()
        yield from (file_result(attempt, spec.key) for spec in specs)
        yield dg.MaterializeResult(asset_key=settings.key)

    return read_inputs


def _judged_offers(table: str, shared: Shared) -> dg.AssetsDefinition:
    key = stage_key(f"judged_{table}")
    spec = dg.AssetSpec(
        key,
        description=f"Each block of `{table}`, with its offer's status: valid, rejected or superseded.",
        deps=map(input_key, (table, *_JUDGING_INPUTS)),
        kinds={"great_expectations"},
    )
    checks = [
        dg.AssetCheckSpec(
            rule.check_id,
            asset=key,
            description=f"{rule.description} ({rule.reference})",
            partitions_def=shared["partitions_def"],
        )
        for rule in offer_rules(table)
    ]

    @dg.multi_asset(name=f"judge_{table}", specs=[spec], check_specs=checks, group_name="offers", **shared)
    def judge(context: dg.AssetExecutionContext) -> Events:
        attempt = _attempt(context, "Judging offers and replaying allocations")
        outcomes = attempt.stages.judge(attempt.workspace, table)
        yield file_result(attempt, key)
        yield from (check_result(attempt, key, outcome) for outcome in outcomes)

    return judge


def _replay(replay: Replay, shared: Shared) -> dg.AssetsDefinition:
    deps = [stage_key(f"judged_{replay.judged}"), *map(input_key, replay.inputs)]
    specs = [
        dg.AssetSpec(stage_key(name), description=replay.description, deps=deps) for name in replay.results
    ]

    @dg.multi_asset(name=replay.name, specs=specs, group_name="replay", **shared)
    def run_replay(context: dg.AssetExecutionContext) -> Events:
        attempt = _attempt(context, "Judging offers and replaying allocations")
        attempt.stages.replay(attempt.workspace, replay)
        yield from (file_result(attempt, spec.key) for spec in specs)

    return run_replay


def _srap(shared: Shared) -> dg.AssetsDefinition:
    description = "Checks of the automatic power reduction system (P.O. 3.11): {}."
    specs = [
        dg.AssetSpec(
            stage_key(name),
            description=description.format(name.removeprefix("srap_").replace("_", " ")),
            deps=[input_key("srap_samples" if table == "telemetry" else table) for table in srap.INPUTS],
        )
        for name in srap.RESULTS
    ]

    @dg.multi_asset(specs=specs, group_name="srap", **shared)
    def check_srap(context: dg.AssetExecutionContext) -> Events:
        attempt: Attempt = context.resources.attempt
        attempt.stages.check_srap(attempt.workspace)
        yield from (file_result(attempt, spec.key) for spec in specs)

    return check_srap


def _models(shared: Shared) -> dg.AssetsDefinition:
    manifest, translator = dagster_manifest(), Translator()

    # It merges every stage's findings, so it goes after those that no model reads too.
    last = {"dagster/priority": -1}

    @dbt_assets(manifest=manifest, dagster_dbt_translator=translator, op_tags=last, **shared)
    def build_models(context: dg.AssetExecutionContext) -> Events:
        attempt = _attempt(context, "Pricing in dbt")
        build = attempt.stages.build_models(attempt.workspace)
        for raw_event in build.events:
            message = DbtCoreCliEventMessage(raw_event, {})
            row_count = build.row_counts.get(raw_event["data"]["node_info"]["unique_id"])
            for event in message.to_default_asset_events(manifest, translator, context):
                yield with_rows(attempt, context, event, row_count)

    return build_models


def _publication(assets: Sequence[dg.AssetsDefinition], shared: Shared) -> dg.AssetsDefinition:
    @dg.asset(key=PUBLISHED_RUN, deps=_ends(assets), group_name="warehouse", kinds={"duckdb"}, **shared)
    def publish(context: dg.AssetExecutionContext) -> dg.MaterializeResult[None]:
        """The month's run in the warehouse: Parquet files and a manifest, which appear by one rename."""
        run = _attempt(context, "Publishing").publish()
        return dg.MaterializeResult(metadata=run_metadata(run))

    return publish


def _ends(assets: Sequence[dg.AssetsDefinition]) -> set[dg.AssetKey]:
    """The computed assets that no other reads."""
    specs = [spec for definition in assets for spec in definition.specs]
    read = {dep.asset_key for spec in specs for dep in spec.deps}
    return {spec.key for spec in specs if spec.deps and spec.key not in read}
