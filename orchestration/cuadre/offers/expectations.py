"""Runs a suite of offer rules in Great Expectations. This is the only module that imports it."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import great_expectations as gx
import polars as pl
import polars.selectors as cs
from great_expectations.data_context.types.base import DataContextConfig, InMemoryStoreBackendDefaults

from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message
from cuadre.offers.suites import OfferRule, Parameters, read_suite

_RESULT_FORMAT = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}
_NO_LIMIT = {"min_value": -math.inf, "max_value": math.inf}


def unexpected_rows(
    table: str, rules: list[OfferRule], facts: pl.DataFrame, parameters: Parameters
) -> dict[str, list[int]]:
    """For each rule's `check_id`, the positions of the rows of `facts` that break it."""
    # Great Expectations holds bounds as floats. Read from their text, decimals of up to 15 digits keep
    # their order and their equalities as floats, so the verdicts are those of the decimals.
    batch = facts.with_columns(cs.decimal().cast(pl.String).cast(pl.Float64)).to_pandas()
    bounds = _bounds(rules, parameters)
    try:
        validation = _validation_definition(table, {rule.check_id for rule in rules})
        # Parsing a parameter leaves tracebacks in reference cycles. On this thread they would keep the
        # caller's blocks in memory until the next full garbage collection.
        with ThreadPoolExecutor(1) as thread:
            results = thread.submit(
                validation.run,
                batch_parameters={"dataframe": batch},
                expectation_parameters=bounds,
                result_format=_RESULT_FORMAT,
            ).result()
        by_rule = {result["expectation_config"]["meta"]["check_id"]: result for result in results.results}
    except Exception as error:
        raise CuadreError(
            Message("Great Expectations failed on the suite {table}: {error}", table=table, error=error)
        ) from error
    for rule in rules:
        if problem := _internal_error(by_rule.get(rule.check_id)):
            raise CuadreError(
                Message(
                    "Great Expectations failed on the rule {rule}: {problem}",
                    rule=rule.check_id,
                    problem=problem,
                )
            )
    return {check_id: result.result["unexpected_index_list"] for check_id, result in by_rule.items()}


def _validation_definition(table: str, check_ids: set[str]) -> gx.ValidationDefinition:
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars={"globally": False},  # type: ignore[arg-type]
        analytics_enabled=False,
    )
    context = gx.get_context(mode="ephemeral", project_config=config)
    asset = context.data_sources.add_pandas("cuadre").add_dataframe_asset(table)
    stored = read_suite(table)
    asked = [one for one in stored["expectations"] if one["meta"]["check_id"] in check_ids]
    suite = context.suites.add(gx.ExpectationSuite(**stored | {"expectations": asked}))
    data = asset.add_batch_definition_whole_dataframe("facts")
    return context.validation_definitions.add(gx.ValidationDefinition(name=table, data=data, suite=suite))


def _bounds(rules: list[OfferRule], parameters: Parameters) -> dict[str, float]:
    bounds = {}
    for rule in rules:
        for argument, name in rule.parameters.items():
            value = parameters[name]
            if value and len(value.normalize().as_tuple().digits) > sys.float_info.dig:
                raise UsageError(
                    Message(
                        "{name} is {value}, and a limit on offers can have 15 digits at most",
                        name=name,
                        value=str(value),
                    )
                )
            bounds[name] = _NO_LIMIT[argument] if value is None else float(value)
    return bounds


def _internal_error(result: Any) -> str | None:
    """An internal error comes back as a failed expectation, so `success` alone would blame the data."""
    # A suite drops an expectation that it cannot load.
    if result is None:
        return Message("it gave no result")
    info = result.exception_info or {}
    # The information is either one record, or one record for each metric that failed.
    for record in [info] if "raised_exception" in info else info.values():
        if record["raised_exception"]:
            return str(record["exception_message"]) or Message("it raised an exception")
    rows = result.result.get("unexpected_index_list")
    if rows is None or len(rows) != result.result["unexpected_count"] or result.success == bool(rows):
        return Message("its verdict does not agree with the rows that it flagged")
    return None
