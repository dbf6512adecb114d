"""Saves the models tagged `stored` and `findings` into the run."""

import shutil
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import duckdb

from cuadre.core.draft import DraftRun, vacated
from cuadre.core.sqltext import literal, read_parquet
from cuadre.findings import findings_frame
from cuadre.pricing.blueprint import Node

# In a large month the largest results are written in sorted parts of a few days each. A correction then
# leaves most parts as they were, byte for byte, and the runs share those on disk.
LARGE_MONTH_INPUT_ROWS = 2_000_000
LARGE_RESULT_ROWS = 100_000
_DAYS_IN_A_PART = 4


def kept_path(draft: DraftRun, node: Node) -> Path | None:
    if "stored" in node.tags:
        return draft.result_path(node.name)
    if "findings" in node.tags:
        return draft.run_dir / "steps" / "models" / f"{node.name}.parquet"
    return None


def save_result(
    connection: duckdb.DuckDBPyConnection, draft: DraftRun, node: Node, path: Path, in_parts: bool
) -> int:
    """Returns the number of rows."""
    path.parent.mkdir(parents=True, exist_ok=True)
    columns = connection.sql(f"from {node.relation}").columns if in_parts else []
    if {"unit", "start_utc"}.issubset(columns):
        row_count = _save_parts(connection, draft, node, path, "line_id" in columns)
    else:
        row_count = _copy(connection, f"from {node.relation}", path)
    if node.materialized == "view" and row_count:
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
    _copy(connection, f"select {columns} from ({merged}) order by all", draft.result_path("findings"))


def _save_parts(
    connection: duckdb.DuckDBPyConnection, draft: DraftRun, node: Node, path: Path, is_ledger: bool
) -> int:
    folder = draft.temp_dir("parts") / node.name
    order = "unit, start_utc" + (", line_id" if is_ledger else "")
    firsts = [draft.month.start_utc + timedelta(days=day) for day in range(0, 31, _DAYS_IN_A_PART)]
    bounds = [f"{literal(instant)}::timestamp" for instant in firsts[1:]]
    if is_ledger:
        # Sorted all at once, its lists spill to disk. It is cheap to make again, a part at a time.
        folder.mkdir()
        spans = pairwise(["'-infinity'", *bounds, "'infinity'"])
        row_count = sum(
            _copy(
                connection,
                f"from {node.relation} where start_utc >= {start} and start_utc < {end} order by {order}",
                folder / f"{number}.parquet",
            )
            for number, (start, end) in enumerate(spans)
        )
    else:
        part = " + ".join(f"(start_utc >= {bound})::integer" for bound in bounds)
        options = f"format parquet, partition_by (stored_part), order_by ({order})"
        query = f"select *, {part} as stored_part from {node.relation}"
        row_count = connection.execute(f"copy ({query}) to {literal(folder)} ({options})").fetchall()[0][0]
    parts = sorted(folder.rglob("*.parquet"))
    if row_count < LARGE_RESULT_ROWS:
        rows = read_parquet(parts) if parts else f"{node.relation} where false"
        _copy(connection, f"from {rows} order by {order}", path)
    else:
        path.mkdir()
        for number, file in enumerate(parts):
            file.rename(path / f"part-{number:05d}.parquet")
    shutil.rmtree(folder, ignore_errors=True)
    return row_count


def _copy(connection: duckdb.DuckDBPyConnection, query: str, path: Path) -> int:
    copied = connection.execute(f"copy ({query}) to {literal(vacated(path).absolute())} (format parquet)")
    row_count: int = copied.fetchall()[0][0]
    return row_count
