"""Runs `dbt build` on a draft run, and saves the results."""

from dataclasses import dataclass
from pathlib import Path

import duckdb

from cuadre.core import reuse
from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun
from cuadre.core.footers import count_rows
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.pricing import results
from cuadre.pricing.blueprint import Node, draw_blueprint, read_blueprint
from cuadre.pricing.head_start import ANY_BLUEPRINT, take_head_start
from cuadre.pricing.layout import Layout, in_parts, is_large_month
from cuadre.pricing.plan import Plan, Way, prune_plan, step_of, whole_plan
from cuadre.pricing.project import read_cached, write_cached
from cuadre.pricing.rounds import build_rounds
from cuadre.pricing.scratch import (
    DEFAULT_DUCKDB_MEMORY_BYTES,
    connect_scratch,
    empty_sources,
    prepare_scratch,
    scratch_dir,
    source_files,
    source_shapes,
)
from cuadre.pricing.selection import Dbt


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
    sources = source_files(draft)
    shapes = source_shapes(sources)
    is_large = is_large_month(shapes)
    columns = {name: shape.columns for name, shape in shapes.items()}
    blueprint_name = f"blueprint-{value_digest([select, columns])[:24]}"
    blueprint = read_cached(project_dir, blueprint_name)
    is_cramped = is_large and memory_bytes < DEFAULT_DUCKDB_MEMORY_BYTES
    dbt = Dbt(project_dir, scratch_dir(draft), memory_bytes, models_at_once=1 if is_cramped else 2)

    is_drawn_now = not blueprint
    if not blueprint:
        # Parts need the blueprint first, so for a large month it is drawn from a build with no rows.
        prepare_scratch(draft, sources, with_rows=not is_large)
        nodes = dbt.build_all(select)
        with connect_scratch(draft, memory_bytes) as connection:
            blueprint = draw_blueprint(connection, nodes)
        write_cached(project_dir, blueprint_name, blueprint)
        if select is None:
            write_cached(project_dir, ANY_BLUEPRINT, blueprint)
    nodes = read_blueprint(blueprint)
    layout = in_parts(draft, nodes) if is_large else Layout()
    plan = whole_plan(sources, nodes, layout)
    if is_large or not is_drawn_now:
        # Drawing the blueprint has emptied the scratch database.
        done = set() if is_drawn_now else take_head_start(draft, plan)
        prepare_scratch(draft, sources, afresh=not done)
        with connect_scratch(draft, memory_bytes) as connection:
            prune_plan(connection, draft, plan, nodes, layout, empty_sources(draft, shapes))
        if is_large:
            rounds = [each.without(done) for each in layout.rounds]
            build_rounds(draft, sources, plan, layout, dbt, rounds)
        elif chosen := plan.to_build(nodes):
            dbt.build(chosen, plan.empty)
    with connect_scratch(draft, memory_bytes) as connection:
        for node in nodes:
            _finish(connection, draft, node, plan, layout)
        results.save_findings(connection, draft, nodes)
    tests = [node for node in nodes if node.is_test and len(node.parents) == 1]
    return Build(
        {node.name: plan.ways[node.name] for node in nodes if not node.is_test},
        plan.row_counts,
        {test.name: test.parents[0].removeprefix("main.") for test in tests},
    )


def warm_up(folder: Path) -> None:
    """Builds one constant in a throwaway database, so that the code that dbt makes on first use is ready."""
    constant = Node("model.cuadre.ledger", "ledger", "table", [], [], "select 1")
    Dbt(DBT_PROJECT_DIR, folder, DEFAULT_DUCKDB_MEMORY_BYTES).build([constant], set())


def _finish(
    connection: duckdb.DuckDBPyConnection, draft: DraftRun, node: Node, plan: Plan, layout: Layout
) -> None:
    way, path = plan.ways[node.name], results.kept_path(draft, node)
    is_passing = node.name in layout.by_days and node.name not in layout.folders
    if way in ("reused", "unneeded") or (way == "built" and is_passing):
        return
    if path and not path.is_dir():
        row_count = results.save_result(connection, node, path, is_computed=node.relation not in plan.empty)
    elif node.is_test or way == "empty":
        row_count = 0
    elif files := layout.files(draft, node):
        row_count = count_rows(files)
    elif node.materialized == "view":
        return
    else:
        row_count = connection.sql(f"select count(*) from {node.relation}").fetchall()[0][0]
    plan.row_counts[node.name] = row_count
    if way == "built" and ((files := layout.files(draft, node)) or node.is_test):
        reuse.keep(draft, step_of(node), plan.keys[node.name], files, {"rows": row_count})
