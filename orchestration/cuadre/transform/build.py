"""Builds the models, and saves those tagged `stored` and `findings` as the run's results."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from cuadre.errors import CuadreError
from cuadre.findings import findings_frame
from cuadre.resources import DBT_PROJECT_DIR
from cuadre.sqltext import literal, read_parquet
from cuadre.transform.project import dbt_manifest
from cuadre.transform.scratch import (
    DEFAULT_DUCKDB_MEMORY_BYTES,
    connect_scratch,
    prepare_scratch,
    scratch_dir,
)

if TYPE_CHECKING:
    from cuadre.workspace import Workspace

_RESULT_EVENTS = {"LogModelResult", "LogSeedResult", "LogTestResult"}


@dataclass(frozen=True)
class Build:
    """`events` are dbt's result events, in order; `row_counts` are by dbt's unique id."""

    events: list[dict[str, Any]]
    row_counts: dict[str, int]


def build_models(
    workspace: "Workspace",
    select: str | None = None,
    *,
    project_dir: Path = DBT_PROJECT_DIR,
    memory_bytes: int = DEFAULT_DUCKDB_MEMORY_BYTES,
) -> Build:
    """Runs `dbt build`. `select` is in dbt's syntax, such as `+ledger`; a failed model or test raises."""
    from dbt_common.events.functions import msg_to_dict

    from cuadre.transform.runner import invoke_dbt

    events = []

    def keep_result(event: Any) -> None:
        if event.info.name in _RESULT_EVENTS:
            events.append(msg_to_dict(event))

    prepare_scratch(workspace)
    selection = ["--select", select, "--indirect-selection", "cautious"] if select else []
    outcome = invoke_dbt(
        ["build", *selection],
        project_dir.absolute(),
        scratch_dir(workspace),
        manifest=dbt_manifest(project_dir.absolute()),
        on_event=keep_result,
        environment={"CUADRE_DUCKDB_MEMORY": f"{memory_bytes}B"},
    )
    results: Any = outcome.result
    if not outcome.success:
        failures = [f"{r.node.name}: {r.message}" for r in results if r.status in ("error", "fail")]
        raise CuadreError("\n".join(["dbt failed:", *failures]))
    nodes = [result.node for result in results if result.node.is_refable and not result.node.is_ephemeral]
    with connect_scratch(workspace, memory_bytes) as connection:
        row_counts = _save_results(connection, workspace, nodes)
        _save_findings(connection, workspace, [node for node in nodes if "findings" in node.tags])
    return Build(events, row_counts)


def warm_up(folder: Path) -> None:
    """Builds one seed in a throwaway database, so that the code that dbt generates on first use is ready."""
    from cuadre.transform.runner import invoke_dbt

    invoke_dbt(["build", "--select", "editions"], DBT_PROJECT_DIR, folder, manifest=dbt_manifest())


def _save_results(
    connection: duckdb.DuckDBPyConnection, workspace: "Workspace", nodes: list[Any]
) -> dict[str, int]:
    row_counts = {}
    for node in nodes:
        if "stored" in node.tags:
            path = workspace.result_path(node.name)
            row_counts[node.unique_id] = _copy(connection, f"from {node.relation_name}", path)
            if node.config.materialized == "view":
                # Views that build on this one read the file, and do not compute it again.
                connection.execute(
                    f"create or replace view {node.relation_name} as from {read_parquet([path])}"
                )
        elif node.config.materialized != "view":
            row_counts[node.unique_id] = connection.sql(
                f"select count(*) from {node.relation_name}"
            ).fetchall()[0][0]
    return row_counts


def _save_findings(connection: duckdb.DuckDBPyConnection, workspace: "Workspace", nodes: list[Any]) -> None:
    workspace.write_findings("dbt", findings_frame([]))
    stages = read_parquet(sorted(workspace.temp_dir("findings").glob("*.parquet")))
    schema = connection.sql(f"describe from {stages}").fetchall()
    columns = ", ".join(f"{name}::{sql_type} as {name}" for name, sql_type, *_ in schema)
    parts = [stages, *(node.relation_name for node in nodes)]
    merged = " union all by name ".join(f"select * from {part}" for part in parts)
    _copy(connection, f"select {columns} from ({merged}) order by all", workspace.result_path("findings"))


def _copy(connection: duckdb.DuckDBPyConnection, query: str, path: Path) -> int:
    copied = connection.execute(f"copy ({query}) to {literal(path.absolute())} (format parquet)")
    row_count: int = copied.fetchall()[0][0]
    return row_count
