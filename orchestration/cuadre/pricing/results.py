"""Saves the models tagged `stored` and `findings` into the run."""

from pathlib import Path

import duckdb

from cuadre.core.draft import DraftRun, vacated
from cuadre.core.sqltext import literal, read_parquet
from cuadre.findings import findings_frame
from cuadre.pricing.blueprint import Node

# With a quarter of DuckDB's usual rows in a group, the ledger's lists are written faster, and a query for one
# unit reads less. A unit's rows lie together, so Bloom filters would only cost time.
_PARQUET = "format parquet, row_group_size 30720, write_bloom_filter false"


def kept_path(draft: DraftRun, node: Node) -> Path | None:
    if "stored" in node.tags:
        return draft.result_path(node.name)
    return step_path(draft, node) if "findings" in node.tags else None


def step_path(draft: DraftRun, node: Node) -> Path:
    """For a model that is kept only so that later runs can reuse it."""
    return draft.run_dir / "steps" / "models" / f"{node.name}.parquet"


def save_result(connection: duckdb.DuckDBPyConnection, node: Node, path: Path, is_computed: bool) -> int:
    """Returns the number of rows."""
    row_count = copy_rows(connection, f"from {node.relation}", path)
    if node.materialized == "view" and is_computed:
        # Views that build on this one read the file, and do not compute it again.
        connection.execute(f"create or replace view {node.relation} as from {read_parquet([path])}")
    return row_count


def save_findings(connection: duckdb.DuckDBPyConnection, draft: DraftRun, nodes: list[Node]) -> None:
    """Merges those of the models with those of the earlier stages."""
    draft.write_findings("dbt", findings_frame([]))
    stages = read_parquet(draft.findings_paths())
    schema = connection.sql(f"describe from {stages}").fetchall()
    columns = ", ".join(f"{name}::{sql_type} as {name}" for name, sql_type, *_ in schema)
    paths = [kept_path(draft, node) for node in nodes if "findings" in node.tags]
    parts = [stages, *(read_parquet([path]) for path in paths if path)]
    merged = " union all by name ".join(f"select * from {part}" for part in parts)
    copy_rows(connection, f"select {columns} from ({merged}) order by all", draft.result_path("findings"))


def copy_rows(connection: duckdb.DuckDBPyConnection, query: str, path: Path) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    copied = connection.execute(f"copy ({query}\n) to {literal(vacated(path).absolute())} ({_PARQUET})")
    row_count: int = copied.fetchall()[0][0]
    return row_count
