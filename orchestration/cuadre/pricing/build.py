"""Runs `dbt build` on a draft run, and saves the results."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.pricing.blueprint import Node, draw_blueprint, read_blueprint
from cuadre.pricing.finishing import finish_build
from cuadre.pricing.head_start import ANY_BLUEPRINT, take_head_start
from cuadre.pricing.layout import Layout, in_parts, is_large_month
from cuadre.pricing.plan import Way, prune_plan, whole_plan
from cuadre.pricing.project import read_cached, write_cached
from cuadre.pricing.rounds import build_rounds
from cuadre.pricing.scratch import (
    DEFAULT_DUCKDB_MEMORY_BYTES,
    Connect,
    connect_scratch,
    empty_sources,
    memory_path,
    prepare_scratch,
    remove_scratch,
    scratch_dir,
    scratch_in_memory,
    show_sources,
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
    keep_models: bool = False,
) -> Build:
    """`select` is in dbt's syntax, such as `+ledger`. A failed model or test raises.

    With `keep_models`, `connect_scratch` shows them afterwards.
    """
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
    with ExitStack() as stack:
        connect: Connect = partial(connect_scratch, draft, memory_bytes)
        if is_large or not is_drawn_now:
            # Drawing the blueprint has emptied the scratch database.
            done = set() if is_drawn_now else take_head_start(draft, plan)
            if not done:
                remove_scratch(draft)
            if not (is_large or keep_models):
                connect = stack.enter_context(scratch_in_memory(draft, memory_bytes))
                dbt = replace(dbt, memory_path=memory_path(draft))
            with connect() as connection:
                show_sources(connection, draft, sources)
                prune_plan(connection, draft, plan, nodes, layout, empty_sources(draft, shapes))
            if is_large:
                rounds = [each.without(done) for each in layout.rounds]
                build_rounds(draft, sources, plan, layout, dbt, rounds)
            elif chosen := plan.to_build(nodes):
                dbt.build(chosen, plan.empty)
        finish_build(connect, draft, nodes, plan, layout)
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
