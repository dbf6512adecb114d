"""What the assets tell Dagster: row counts and checks. A run keeps them in its manifest too."""

from typing import Any

import dagster as dg
import duckdb

from cuadre.core.footers import count_rows
from cuadre.core.sqltext import read_parquet
from cuadre.offers.outcomes import CheckOutcome
from cuadre.pipeline.attempt import Attempt
from cuadre.warehouse import Run
from cuadre.warehouse.views import connect_in_memory

JOB = "settle"
# On one of Dagster's runs: the id of the run that it published.
RUN_TAG = "cuadre/run"
PUBLISHED_RUN = dg.AssetKey("published_run")
ROW_COUNT = "dagster/row_count"


def input_key(table: str) -> dg.AssetKey:
    return dg.AssetKey(["inputs", table])


def stage_key(result: str) -> dg.AssetKey:
    return dg.AssetKey(["stages", result])


def file_result(attempt: Attempt, key: dg.AssetKey) -> dg.MaterializeResult[None]:
    kind, name = key.path
    paths = attempt.draft.input_paths(name) if kind == "inputs" else [attempt.draft.result_path(name)]
    return table_result(attempt, key, count_rows(paths))


def table_result(
    attempt: Attempt, key: dg.AssetKey, row_count: int | None, way: str | None = None
) -> dg.MaterializeResult[None]:
    """`way` says how one of dbt's models came about. A view that nothing stored has no count."""
    notes = _notes(attempt, key)
    notes |= {"rows": row_count} | ({"way": way} if way else {})
    return dg.MaterializeResult(asset_key=key, metadata=table_metadata(notes))


def table_metadata(notes: dict[str, Any]) -> dict[str, Any]:
    metadata = {ROW_COUNT: notes.get("rows"), "way": notes.get("way")}
    return {name: value for name, value in metadata.items() if value is not None}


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


def note_passed_test(attempt: Attempt, key: dg.AssetKey, test: str) -> None:
    _notes(attempt, key).setdefault("checks", {})[test] = {"passed": True}


def run_metadata(run: Run) -> dict[str, Any]:
    facts = {name: run.manifest[name] for name in ("run_id", "label", "edition", "provisional", "what_if")}
    facts |= {ROW_COUNT: run.manifest["tables"]["results/ledger"]["rows"], "path": str(run.path)}
    return facts | _net_by_service(run)


def _net_by_service(run: Run) -> dict[str, str]:
    """As text, because Dagster's numbers are binary floats."""
    ledger = read_parquet([run.result_path("ledger")])
    query = f"select service, sum(amount_eur) from {ledger} group by all order by all"
    try:
        with connect_in_memory() as connection:
            totals = connection.execute(query).fetchall()
    except duckdb.Error:
        return {"net EUR": "The ledger cannot be read: run cuadre verify."}
    return {f"net EUR, {service}": "not priced" if net is None else f"{net:,}" for service, net in totals}


def _notes(attempt: Attempt, key: dg.AssetKey) -> dict[str, Any]:
    return attempt.assets.setdefault(key.to_user_string(), {})
