"""The asset graph in full: every input, stage, model and check, partitioned by month."""

from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg
from dagster_dbt import dbt_assets

from cuadre.offers.suites import offer_rules
from cuadre.pipeline.graph import steps
from cuadre.pipeline.graph.reporting import PUBLISHED_RUN, RUN_TAG, input_key, run_metadata, stage_key
from cuadre.pipeline.stages import STAGES, Stage
from cuadre.pipeline.ui.translator import Translator
from cuadre.pricing.project import dagster_manifest

Events = Iterator[Any]
Shared = dict[str, Any]


def build_assets(months: dg.TimeWindowPartitionsDefinition) -> list[dg.AssetsDefinition]:
    shared = {
        "partitions_def": months,
        "backfill_policy": dg.BackfillPolicy.multi_run(1),
        "required_resource_keys": {"attempt"},
    }
    assets = [_inputs(shared), *(_stage(stage, shared) for stage in STAGES), _models(shared)]
    return [*assets, _publication(assets, shared)]


def _inputs(shared: Shared) -> dg.AssetsDefinition:
    specs = [
        dg.AssetSpec(input_key(name), description=description, kinds={"polars"})
        for name, description in steps.INPUTS.items()
    ]
    specs += [dg.AssetSpec(key, description=description) for key, description in steps.SETTINGS.items()]

    @dg.multi_asset(specs=specs, group_name="inputs", **shared)
    def read_inputs(context: dg.AssetExecutionContext) -> Events:
        yield from steps.read_inputs(context.resources.attempt)

    return read_inputs


def _stage(stage: Stage, shared: Shared) -> dg.AssetsDefinition:
    deps = [*map(input_key, stage.inputs), *map(stage_key, stage.after)]
    kinds = {"great_expectations" if stage.judged_table else "polars"}
    specs = [
        dg.AssetSpec(stage_key(name), description=description, deps=deps, kinds=kinds)
        for name, description in stage.results.items()
    ]
    checks = [
        dg.AssetCheckSpec(
            rule.check_id,
            asset=specs[0].key,
            description=f"{rule.description} ({rule.reference})",
            partitions_def=shared["partitions_def"],
        )
        for rule in (offer_rules(stage.judged_table) if stage.judged_table else ())
    ]

    @dg.multi_asset(name=stage.name, specs=specs, check_specs=checks, group_name=stage.group, **shared)
    def run_stage(context: dg.AssetExecutionContext) -> Events:
        yield from steps.run_stage(context.resources.attempt, stage)

    return run_stage


def _models(shared: Shared) -> dg.AssetsDefinition:
    # It merges every stage's findings, so it goes after those that no model reads too.
    last = {"dagster/priority": -1}

    @dbt_assets(manifest=dagster_manifest(), dagster_dbt_translator=Translator(), op_tags=last, **shared)
    def build_models(context: dg.AssetExecutionContext) -> Events:
        yield from steps.build_models(context.resources.attempt)
        # Had one of dbt's tests failed, the build would have stopped the run.
        for check in context.assets_def.check_keys:
            yield dg.AssetCheckResult(asset_key=check.asset_key, check_name=check.name, passed=True)

    return build_models


def _publication(assets: Sequence[dg.AssetsDefinition], shared: Shared) -> dg.AssetsDefinition:
    @dg.asset(key=PUBLISHED_RUN, deps=_ends(assets), group_name="warehouse", kinds={"duckdb"}, **shared)
    def publish(context: dg.AssetExecutionContext) -> dg.MaterializeResult[None]:
        """The month's run in the warehouse: Parquet files and a manifest, which appear by one rename."""
        attempt = context.resources.attempt
        # Tagged first, or the interface could take the new run for one from the command line.
        run_id = attempt.snapshot.identity.run_id(attempt.snapshot.request.label)
        context.instance.add_run_tags(context.run.run_id, {RUN_TAG: run_id})
        list(steps.publish(attempt))
        return dg.MaterializeResult(metadata=run_metadata(attempt.run))

    return publish


def _ends(assets: Sequence[dg.AssetsDefinition]) -> set[dg.AssetKey]:
    """The computed assets that no other reads."""
    specs = [spec for definition in assets for spec in definition.specs]
    read = {dep.asset_key for spec in specs for dep in spec.deps}
    return {spec.key for spec in specs if spec.deps and spec.key not in read}
