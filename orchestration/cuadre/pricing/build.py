"""Runs one `dbt build` on a draft run, and leaves the results in it."""

import json
import os
from collections.abc import Iterable
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import duckdb

from cuadre.core.draft import DraftRun
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.sqltext import literal, read_parquet
from cuadre.errors import CuadreError
from cuadre.findings import findings_frame
from cuadre.messages import Message
from cuadre.pricing.cache import ProjectCache
from cuadre.pricing.nodes import GRAIN, Node, read_nodes
from cuadre.pricing.runner import invoke_dbt, parse_project
from cuadre.pricing.scratch import (
    DEFAULT_MEMORY_BYTES,
    connect_scratch,
    create_sources,
    scratch_dir,
    scratch_path,
)
from cuadre.pricing.selection import EmptyBuild, needless_nodes


class NodeResult(NamedTuple):
    """As dbt reports it. `failures` counts the rows that a test found."""

    status: str
    seconds: float
    failures: int | None


class BuildError(CuadreError):
    """A model or a test failed. `results` has those of every node."""

    results: dict[str, NodeResult]


def build_models(
    draft: DraftRun,
    select: str | None = None,
    *,
    project_dir: Path = DBT_PROJECT_DIR,
    memory_bytes: int = DEFAULT_MEMORY_BYTES,
    use_cache: bool = True,
    grains: bool = False,
) -> dict[str, NodeResult]:
    """`select` is in dbt's syntax, such as `+ledger`. `grains` also tests that each model's key is unique.

    Without the cache, every seed and model is built from the project's files.
    """
    project_dir, draft = project_dir.absolute(), replace(draft, root=draft.root.absolute())
    project = parse_project(project_dir, use_cache)
    nodes = read_nodes(project.manifest_json)
    results_dir = Path(os.path.relpath(draft.result_path("ledger").parent, scratch_dir(draft))).as_posix()
    # Planning a query takes one core, so a second model fills the other if there is memory for both.
    threads = 2 if memory_bytes >= DEFAULT_MEMORY_BYTES else 1
    arguments = ["build", "--no-write-json", "--indirect-selection", "cautious", "--threads", str(threads)]
    variables = {"results_dir": results_dir, "database_path": str(scratch_path(draft))}
    arguments += ["--vars", json.dumps(variables, ensure_ascii=False)]
    arguments += ["--select", select] if select else []
    # The user's paths stay out of the SQL, which names files relative to this folder.
    with connect_scratch(draft, memory_bytes) as connection, chdir(scratch_dir(draft)):
        create_sources(connection, draft)
        empty_build = EmptyBuild(connection, ProjectCache(project_dir, use_cache), scratch_dir(draft), select)
        skipped = empty_build.restore(needless_nodes(connection, draft, nodes.values()))
        # By file, because a bare name also selects the folder that has it.
        excluded = [f"file:{nodes[name].path.name}" for name in skipped]
        if excluded := excluded + ([] if grains else [f"tag:{GRAIN}"]):
            arguments += ["--exclude", *excluded]
        outcomes = invoke_dbt(arguments, project_dir, scratch_dir(draft), project.manifest).results
        results = {x.node.name: NodeResult(str(x.status), x.execution_time, x.failures) for x in outcomes}
        if failed := [each for each in outcomes if each.status in ("error", "fail")]:
            causes = "".join(f"\n{x.node.name}: {x.message}" for x in failed)
            error = BuildError(Message("dbt failed:") + causes)
            error.results = results
            raise error
        built = [nodes[name] for name in results]
        for name in (name for name in skipped if "stored" in nodes[name].tags):
            connection.execute(f"copy {name} to {literal(draft.result_path(name))}")
        save_findings(connection, draft, built)
        empty_build.keep(built)
    return results


def save_findings(connection: duckdb.DuckDBPyConnection, draft: DraftRun, built: Iterable[Node]) -> None:
    """Merges those of the models with those of the earlier stages."""
    draft.write_findings("dbt", findings_frame([]))
    stages = read_parquet(draft.findings_paths())
    schema = connection.sql(f"describe from {stages}").fetchall()
    columns = ", ".join(f"{name}::{sql_type} as {name}" for name, sql_type, *_ in schema)
    parts = [stages, *(node.name for node in built if "findings" in node.tags)]
    merged = " union all by name ".join(f"from {part}" for part in parts)
    path = literal(draft.result_path("findings"))
    connection.execute(f"copy (select {columns} from ({merged}) order by all) to {path}")
