"""The assets, which are the things that a run stores: its inputs, each stage's result and dbt's results.

They wire the steps together and hold no logic. dbt's other models last only as long as the build.
"""

from collections.abc import Iterator
from functools import cache
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg

from cuadre.core.footers import count_rows
from cuadre.core.sqltext import read_parquet
from cuadre.messages import Message
from cuadre.offers.suites import offer_rules
from cuadre.pipeline.attempt import Attempt
from cuadre.pipeline.stages import STAGES, Stage, price, run_stage
from cuadre.pricing.build import BuildError, NodeResult
from cuadre.pricing.nodes import GRAIN, Node
from cuadre.warehouse.views import connect_in_memory

Results = Iterator[dg.MaterializeResult[None] | dg.AssetCheckResult]
Shared = dict[str, Any]

_INPUTS = "inputs"


def build_assets(nodes: dict[str, Node], months: dg.PartitionsDefinition) -> list[dg.AssetsDefinition]:
    shared = {
        "partitions_def": months,
        "backfill_policy": dg.BackfillPolicy.multi_run(1),
        "required_resource_keys": {"attempt"},
    }
    models = _models(nodes, shared)
    stages = [_stage(stage, shared) for stage in STAGES]
    return [_inputs(shared), *stages, models, _publication(models, shared)]


def _inputs(shared: Shared) -> dg.AssetsDefinition:
    @dg.asset(name=_INPUTS, group_name="inputs", kinds={"polars"}, **shared)
    def read_inputs(context: dg.AssetExecutionContext) -> dg.MaterializeResult[None]:
        """The user's files as typed tables. The metadata has the rows of each table that has any."""
        attempt: Attempt = context.resources.attempt
        attempt.progress(Message("Reading the inputs"))
        attempt.read()
        folders = sorted(attempt.draft.run_dir.glob("inputs/*"))
        rows = {folder.name: count_rows(attempt.draft.input_paths(folder.name)) for folder in folders}
        return dg.MaterializeResult(metadata={name: count for name, count in rows.items() if count})

    return read_inputs


def _stage(stage: Stage, shared: Shared) -> dg.AssetsDefinition:
    name = stage.results[0]
    kind = "great_expectations" if stage.judged_table else "polars"
    spec = dg.AssetSpec(name, description=stage.description, deps=[_INPUTS, *stage.after], kinds={kind})
    rules = offer_rules(stage.judged_table) if stage.judged_table else ()
    checks = [_check(rule.check_id, name, f"{rule.description} ({rule.reference})", shared) for rule in rules]

    @dg.multi_asset(
        name=stage.name, specs=[spec], check_specs=checks, group_name=stage.group, can_subset=True, **shared
    )
    def run(context: dg.AssetExecutionContext) -> Results:
        attempt: Attempt = context.resources.attempt
        attempt.progress(Message("Judging offers and replaying allocations"))
        outcomes = run_stage(attempt.draft, stage, attempt.processes)
        yield _written(attempt, name)
        # A rule that had no offer to check has no result. A rejected offer does not stop the run.
        for outcome in (each for each in outcomes if each.checked_offers or each.rejected_offers):
            counts = ("checked_offers", "rejected_offers", "unchecked_offers")
            yield dg.AssetCheckResult(
                check_name=outcome.check_id,
                passed=outcome.passed,
                severity=dg.AssetCheckSeverity.WARN,
                description=outcome.note,
                metadata={count: getattr(outcome, count) for count in counts},
            )

    return run


def _models(nodes: dict[str, Node], shared: Shared) -> dg.AssetsDefinition:
    stage_of = {f"stages.{result}": stage.results[0] for stage in STAGES for result in stage.results}

    @cache
    def assets_behind(name: str) -> frozenset[str]:
        """The nearest ones, through the models that are not stored."""
        if name not in nodes:
            return frozenset([stage_of.get(name, _INPUTS)])
        return frozenset([name]) if "stored" in nodes[name].tags else read_by(nodes[name])

    def read_by(*readers: Node) -> frozenset[str]:
        return frozenset(key for node in readers for parent in node.parents for key in assets_behind(parent))

    stored = [node for node in nodes.values() if "stored" in node.tags]
    finders = [node for node in nodes.values() if "findings" in node.tags]
    reads = {node.name: read_by(node) for node in stored}
    reads["findings"] = read_by(*finders) | set(stage_of.values())
    about = {node.name: (node.description, node.path.parts[1]) for node in stored}
    about["findings"] = ("What the readers, the stages and the models found.", "marts")
    specs = [
        dg.AssetSpec(name, description=description, deps=reads[name], group_name=folder, kinds={"dbt"})
        for name, (description, folder) in about.items()
    ]
    tests = [node for node in nodes.values() if node.kind == "test" and GRAIN not in node.tags]
    checks = [_check(test.name, "ledger", "A test of the dbt project.", shared) for test in tests]

    def verdicts(results: dict[str, NodeResult]) -> Results:
        for test in tests:
            if (result := results.get(test.name)) and result.status != "skipped":
                passed, metadata = result.status == "pass", {"failing_rows": result.failures}
                yield dg.AssetCheckResult(
                    check_name=test.name, asset_key="ledger", passed=passed, metadata=metadata
                )

    @dg.multi_asset(specs=specs, check_specs=checks, can_subset=True, **shared)
    def dbt_build(context: dg.AssetExecutionContext) -> Results:
        attempt: Attempt = context.resources.attempt
        attempt.progress(Message("Pricing in dbt"))
        try:
            results = price(attempt.draft, attempt.processes, attempt.snapshot.request.memory_bytes)
        except BuildError as error:
            yield from verdicts(error.results)
            raise
        context.log.info("\n".join(f"{name}: {x.status} in {x.seconds:.2f} s" for name, x in results.items()))
        in_order = TopologicalSorter(reads).static_order()
        yield from (_written(attempt, name) for name in in_order if name in reads)
        yield from verdicts(results)

    return dbt_build


def _publication(models: dg.AssetsDefinition, shared: Shared) -> dg.AssetsDefinition:
    @dg.asset(deps=models.keys, group_name="warehouse", kinds={"duckdb"}, **shared)
    def published_run(context: dg.AssetExecutionContext) -> dg.MaterializeResult[None]:
        """The month's run in the warehouse: Parquet files and a manifest, which appear by one rename."""
        context.resources.attempt.progress(Message("Publishing"))
        run = context.resources.attempt.publish()
        shown = ("run_id", "label", "edition", "provisional", "what_if")
        facts = {name: run.manifest[name] for name in shown}
        totals = read_parquet([run.result_path("ledger_totals")])
        with connect_in_memory() as connection:
            nets = connection.sql(f"select service, sum(amount_eur) from {totals} group by all").fetchall()
        # As text, because Dagster's numbers are binary floats.
        facts |= {f"net EUR, {name}": "not priced" if net is None else f"{net:,}" for name, net in nets}
        return dg.MaterializeResult(metadata=facts | {"path": str(run.path)})

    return published_run


def _written(attempt: Attempt, name: str) -> dg.MaterializeResult[None]:
    row_count = count_rows([attempt.draft.result_path(name)])
    return dg.MaterializeResult(asset_key=name, metadata={"dagster/row_count": row_count})


def _check(name: str, asset: str, description: str, shared: Shared) -> dg.AssetCheckSpec:
    months = shared["partitions_def"]
    return dg.AssetCheckSpec(name, asset=asset, description=description, partitions_def=months)
