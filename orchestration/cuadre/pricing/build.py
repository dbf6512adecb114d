"""Runs `dbt build` on a draft run, and saves the results."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from cuadre.core import reuse
from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.core.sqltext import parquet_parts
from cuadre.errors import CuadreError
from cuadre.pricing import results
from cuadre.pricing.blueprint import Node, draw_blueprint, nodes_of, read_blueprint
from cuadre.pricing.plan import Plan, Way, least_plan, step_of, whole_plan
from cuadre.pricing.project import dbt_manifest, read_cached, write_cached
from cuadre.pricing.scratch import (
    DEFAULT_DUCKDB_MEMORY_BYTES,
    connect_scratch,
    prepare_scratch,
    scratch_dir,
    source_shapes,
)

_CHOSEN = "chosen"


@dataclass(frozen=True)
class Build:
    """How each seed and model came about and how many rows it has, by name, in the order of building."""

    ways: dict[str, Way]
    row_counts: dict[str, int]
    # Each test that is about one model alone, with that model.
    tested_models: dict[str, str]


def build_models(
    draft: DraftRun,
    select: str | None = None,
    *,
    project_dir: Path = DBT_PROJECT_DIR,
    memory_bytes: int = DEFAULT_DUCKDB_MEMORY_BYTES,
) -> Build:
    """`select` is in dbt's syntax, such as `+ledger`. A failed model or test raises."""
    project_dir = project_dir.absolute()
    manifest = dbt_manifest(project_dir)
    prepare_scratch(draft)
    shapes = source_shapes(draft)
    columns = {name: shape.columns for name, shape in shapes.items()}
    blueprint_name = f"blueprint-{value_digest([select, columns])[:24]}"
    blueprint = read_cached(project_dir, blueprint_name)

    is_large = sum(shape.row_count for shape in shapes.values()) >= results.LARGE_MONTH_INPUT_ROWS

    def run_dbt(*selection: str) -> list[Any]:
        # DuckDB gives a large model every core. Small ones are mostly planning, which takes one.
        threads = ("--threads", "1" if is_large else "2")
        return _dbt_build((*selection, *threads), project_dir, scratch_dir(draft), manifest, memory_bytes)

    if blueprint:
        nodes = read_blueprint(blueprint)
        with connect_scratch(draft, memory_bytes) as connection:
            empty_sources = {name for name, shape in shapes.items() if not shape.row_count}
            empty_sources |= set() if draft.settings.services else {"stages.named_services"}
            plan = least_plan(connection, draft, nodes, empty_sources)
        _choose(manifest, (node for node in nodes if plan.ways[node.name] == "built"))
        run_dbt("--select", f"tag:{_CHOSEN}", "--indirect-selection", "empty", "--no-populate-cache")
    else:
        built = run_dbt(*(["--select", select, "--indirect-selection", "cautious"] if select else []))
        nodes = nodes_of(built, manifest)
        plan = whole_plan(draft, nodes)
    with connect_scratch(draft, memory_bytes) as connection:
        if not blueprint:
            write_cached(project_dir, blueprint_name, draw_blueprint(connection, nodes))
        for node in nodes:
            _finish(connection, draft, node, plan, is_large)
        results.save_findings(connection, draft, nodes)
    tests = [node for node in nodes if node.is_test and len(node.parents) == 1]
    return Build(
        {node.name: plan.ways[node.name] for node in nodes if not node.is_test},
        plan.row_counts,
        {test.name: test.parents[0].removeprefix("main.") for test in tests},
    )


def warm_up(folder: Path) -> None:
    """Builds one constant in a throwaway database, so that the code that dbt makes on first use is ready."""
    manifest = dbt_manifest()
    _choose(manifest, [Node("model.cuadre.ledger", "ledger", "view", [], [], "select 1")])
    selection = ("--select", f"tag:{_CHOSEN}", "--indirect-selection", "empty", "--no-populate-cache")
    _dbt_build(selection, DBT_PROJECT_DIR, folder, manifest, DEFAULT_DUCKDB_MEMORY_BYTES)


def _dbt_build(
    selection: Iterable[str], project_dir: Path, folder: Path, manifest: Any, memory_bytes: int
) -> list[Any]:
    """Returns dbt's nodes, compiled."""
    from cuadre.pricing.runner import invoke_dbt

    environment = {"CUADRE_DUCKDB_MEMORY": f"{memory_bytes}B"}
    outcome: Any = invoke_dbt(
        ["build", *selection], project_dir, folder, manifest=manifest, environment=environment
    )
    if not outcome.success:
        failures = [f"{r.node.name}: {r.message}" for r in outcome.result if r.status in ("error", "fail")]
        raise CuadreError("\n".join(["dbt failed:", *failures]))
    return [result.node for result in outcome.result]


def _choose(manifest: Any, nodes: Iterable[Node]) -> None:
    """Tags the nodes to build, and gives them their compiled SQL, which is most of dbt's own work."""
    for node in nodes:
        chosen = manifest.nodes[node.unique_id]
        chosen.tags = [*chosen.tags, _CHOSEN]
        if node.sql is None:
            continue
        has_markup = any(mark in node.sql for mark in ("{{", "{%", "{#", "}}", "%}", "#}"))
        chosen.raw_code = "{% raw %}" + node.sql + "{% endraw %}" if has_markup else node.sql
        if not node.is_test:
            chosen.config.meta = chosen.config.meta | {"compiled_as": node.materialized}
            chosen.config.materialized = "compiled"


def _finish(
    connection: duckdb.DuckDBPyConnection, draft: DraftRun, node: Node, plan: Plan, in_parts: bool
) -> None:
    way, path = plan.ways[node.name], results.kept_path(draft, node)
    if way in ("reused", "unneeded"):
        return
    if path:
        row_count = results.save_result(connection, draft, node, path, in_parts and way == "built")
    elif node.is_test or way == "empty":
        row_count = 0
    elif node.materialized == "view":
        return
    else:
        row_count = connection.sql(f"select count(*) from {node.relation}").fetchall()[0][0]
    plan.row_counts[node.name] = row_count
    if way == "built" and (path or node.is_test):
        files = parquet_parts([path] if path else [])
        reuse.keep(draft, step_of(node), plan.keys[node.name], files, {"rows": row_count})
