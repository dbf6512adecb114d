"""What the assets tell Dagster: row counts and checks. A run keeps them in its manifest too."""

from typing import Any

import dagster as dg
import polars as pl

from cuadre.settlement.attempt import Attempt
from cuadre.validation.outcomes import CheckOutcome
from cuadre.warehouse import Run

PUBLISHED_RUN = dg.AssetKey("published_run")
ROW_COUNT = "dagster/row_count"


def input_key(table: str) -> dg.AssetKey:
    return dg.AssetKey(["inputs", table])


def stage_key(result: str) -> dg.AssetKey:
    return dg.AssetKey(["stages", result])


def file_result(attempt: Attempt, key: dg.AssetKey) -> dg.MaterializeResult[None]:
    kind, name = key.path
    rows = attempt.workspace.scan_input(name) if kind == "inputs" else attempt.workspace.scan_result(name)
    row_count = rows.select(pl.len()).collect().item()
    _notes(attempt, key)["rows"] = row_count
    return dg.MaterializeResult(asset_key=key, metadata={ROW_COUNT: row_count})


def check_result(attempt: Attempt, key: dg.AssetKey, outcome: CheckOutcome) -> dg.AssetCheckResult:
    """A rejected offer is a warning: it is a finding about the inputs, and the run goes on."""
    counts = {
        "checked_offers": outcome.checked_offers,
        "rejected_offers": outcome.rejected_offers,
        "unchecked_offers": outcome.unchecked_offers,
    }
    check: dict[str, Any] = {"passed": outcome.passed, "metadata": counts, "description": outcome.note}
    _notes(attempt, key).setdefault("checks", {})[outcome.check_id] = check
    return dg.AssetCheckResult(
        asset_key=key, check_name=outcome.check_id, severity=dg.AssetCheckSeverity.WARN, **check
    )


def with_rows(attempt: Attempt, context: dg.AssetExecutionContext, event: Any, row_count: int | None) -> Any:
    """One of dagster-dbt's events, with its model's row count."""
    if isinstance(event, dg.AssetCheckResult) and event.asset_key:
        _notes(attempt, event.asset_key).setdefault("checks", {})[event.check_name] = {"passed": event.passed}
    elif isinstance(event, dg.Output):
        _notes(attempt, context.asset_key_for_output(event.output_name))["rows"] = row_count
        return (
            event.with_metadata({**event.metadata, ROW_COUNT: row_count}) if row_count is not None else event
        )
    return event


def run_metadata(run: Run) -> dict[str, Any]:
    facts = {name: run.manifest[name] for name in ("run_id", "label", "edition", "provisional", "what_if")}
    return facts | {ROW_COUNT: run.manifest["tables"]["results/ledger"]["rows"], "path": str(run.path)}


def _notes(attempt: Attempt, key: dg.AssetKey) -> dict[str, Any]:
    return attempt.assets.setdefault(key.to_user_string(), {})
