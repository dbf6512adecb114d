"""The steps of a settlement, as Dagster runs them. Each yields what it made."""

from collections.abc import Callable, Iterator
from functools import partial

import dagster as dg

from cuadre.core.tables import input_tables
from cuadre.pipeline.attempt import Attempt
from cuadre.pipeline.graph.reporting import (
    PUBLISHED_RUN,
    check_result,
    file_result,
    input_key,
    note_passed_test,
    stage_key,
    table_result,
)
from cuadre.pipeline.stages import READING_FINDINGS, STAGES, Stage

Results = Iterator[dg.MaterializeResult[None] | dg.AssetCheckResult]

SETTINGS = {
    stage_key("run_settings"): "The month and the settings of cuadre.toml.",
    stage_key("named_services"): "The services that the setting `services` names.",
}
# Each stored input, with its description.
INPUTS = {name: table.description for name, table in input_tables().items() if name != "telemetry"} | {
    "telemetry_quarters": "Raw telemetry, integrated to quarter-hours, with its coverage.",
    "srap_samples": "The raw telemetry samples around each SRAP order.",
    "offer_columns": "The optional columns that each file of offers has.",
    "sources": "Each input file, with its SHA-256 and what it was taken for.",
    READING_FINDINGS: "What the readers noticed and passed over.",
}


def read_inputs(attempt: Attempt) -> Results:
    attempt.progress("Reading the inputs")
    # Once it has loaded dbt, that process is free until the pricing.
    attempt.read(attempt.runner.warm_dbt(attempt.draft).call)
    attempt.runner.start_pricing(attempt.draft)
    yield from (file_result(attempt, input_key(name)) for name in INPUTS)
    yield from (dg.MaterializeResult(asset_key=key) for key in SETTINGS)


def run_stage(attempt: Attempt, stage: Stage) -> Results:
    attempt.progress("Judging offers and replaying allocations")
    outcomes = attempt.runner.run(attempt.draft, stage)
    keys = list(map(stage_key, stage.results))
    yield from (file_result(attempt, key) for key in keys)
    yield from (check_result(attempt, keys[0], outcome) for outcome in outcomes)


def build_models(attempt: Attempt) -> Results:
    attempt.progress("Pricing in dbt")
    build = attempt.runner.price(attempt.draft)
    for name, way in build.ways.items():
        yield table_result(attempt, dg.AssetKey(name), build.row_counts.get(name), way)
    for test, model in build.tested_models.items():
        note_passed_test(attempt, dg.AssetKey(model), test)


def publish(attempt: Attempt) -> Results:
    attempt.progress("Publishing")
    attempt.publish()
    yield dg.MaterializeResult(asset_key=PUBLISHED_RUN)


STEPS: dict[str, Callable[[Attempt], Results]] = {
    "read_inputs": read_inputs,
    **{stage.name: partial(run_stage, stage=stage) for stage in STAGES},
    "build_models": build_models,
    "publish": publish,
}
