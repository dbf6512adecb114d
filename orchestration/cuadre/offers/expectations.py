"""Runs a suite in Great Expectations. This is the only module that imports it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from cuadre.core.deferred import imports_deferred
from cuadre.errors import CuadreError
from cuadre.offers.suites import Bounds, OfferRule

# They serve only its tests of distributions, and take a third of its time to load.
with imports_deferred("altair", "scipy.stats"):
    import great_expectations as gx
    from great_expectations.data_context.types.base import (
        DataContextConfig,
        InMemoryStoreBackendDefaults,
        ProgressBarsConfig,
    )
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

_RESULT_FORMAT = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


@dataclass(frozen=True)
class Question:
    """A rule, its bounds, and the distinct values that its fact takes."""

    rule: OfferRule
    bounds: Bounds
    values: pl.Series


def unexpected_values(suite_name: str, questions: Sequence[Question]) -> list[pl.Series]:
    """For each question, the values that its expectation flags."""
    if not questions:
        return []
    try:
        results = _validate(suite_name, questions)
    except Exception as error:
        raise CuadreError(f"Great Expectations failed on the suite {suite_name}: {error}") from error
    return [_flagged(question, results.get(number)) for number, question in enumerate(questions)]


def _validate(suite_name: str, questions: Sequence[Question]) -> dict[int, Any]:
    # Each fact is a column of one batch. Shorter ones are padded with nulls, which expectations pass over.
    height = max(len(question.values) for question in questions)
    facts = pl.DataFrame(
        _exact(question.values).extend_constant(None, height - len(question.values)).alias(f"fact_{number}")
        for number, question in enumerate(questions)
    )
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    source = gx.get_context(mode="ephemeral", project_config=config).data_sources.add_pandas(suite_name)
    definition = source.add_dataframe_asset("facts").add_batch_definition_whole_dataframe("facts")
    batch = definition.get_batch({"dataframe": facts.to_pandas(use_pyarrow_extension_array=True)})
    suite = gx.ExpectationSuite(suite_name, [_expectation(*numbered) for numbered in enumerate(questions)])
    results: list[Any] = batch.validate(suite, result_format=_RESULT_FORMAT).results
    return {result.expectation_config.meta["question"]: result for result in results}


def _exact(values: pl.Series) -> pl.Series:
    """Decimals go in as whole numbers of their last place, so that no comparison depends on a float."""
    return values.to_physical().cast(pl.Int64) if values.dtype.is_decimal() else values


def _expectation(number: int, question: Question) -> ExpectationConfiguration:
    rule, dtype = question.rule, question.values.dtype
    places = dtype.scale if isinstance(dtype, pl.Decimal) else 0
    bounds = {
        key: None if bound is None else float(bound.scaleb(places)) for key, bound in question.bounds.items()
    }
    return ExpectationConfiguration(
        type=rule.expectation,
        kwargs=rule.arguments | bounds | {"column": f"fact_{number}"},
        description=rule.description,
        meta={"question": number, "check_id": rule.check_id, "reference": rule.reference},
    )


def _flagged(question: Question, result: Any) -> pl.Series:
    # An internal error comes back as a failed expectation, so `success` alone would blame the data.
    problem = "it gave no result" if result is None else _internal_error(result)
    if problem:
        raise CuadreError(f"Great Expectations failed on the rule {question.rule.check_id}: {problem}")
    return question.values.gather(pl.Series(result.result["unexpected_index_list"], dtype=pl.UInt32))


def _internal_error(result: Any) -> str | None:
    info = result.exception_info or {}
    # The information is either one record, or one record for each metric that failed.
    for record in [info] if "raised_exception" in info else info.values():
        if record["raised_exception"]:
            return str(record["exception_message"]) or "it raised an exception"
    rows = result.result.get("unexpected_index_list")
    if rows is None or len(rows) != result.result["unexpected_count"] or result.success == bool(rows):
        return "its verdict does not agree with the rows that it flagged"
    return None
