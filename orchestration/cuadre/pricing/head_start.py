"""Builds the first models of a large month, which need only its inputs, while its offers are being judged.

Judging leaves a core idle much of the time. This work may be lost: the build does whatever it finds undone.
"""

import json
from pathlib import Path

from cuadre.core.draft import DraftRun
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.pricing.blueprint import Node, read_blueprint
from cuadre.pricing.layout import in_parts, is_large_month
from cuadre.pricing.plan import Plan, prune_plan, whole_plan
from cuadre.pricing.project import read_cached
from cuadre.pricing.rounds import build_rounds
from cuadre.pricing.scratch import (
    NAMED_SERVICES,
    RUN_SETTINGS,
    connect_scratch,
    empty_sources,
    input_files,
    prepare_scratch,
    scratch_dir,
    source_shapes,
)
from cuadre.pricing.selection import Dbt

# The compiled SQL depends on no input, so the blueprint of any whole build will do.
ANY_BLUEPRINT = "blueprint-any"


def make_head_start(draft: DraftRun, memory_bytes: int) -> None:
    """It must not look at the stages' results, which are being written meanwhile."""
    sources = input_files(draft)
    shapes = source_shapes(sources)
    if not is_large_month(shapes) or not (blueprint := read_cached(DBT_PROJECT_DIR, ANY_BLUEPRINT)):
        return
    nodes = read_blueprint(blueprint)
    layout = in_parts(draft, nodes)
    plan = whole_plan(sources, nodes, layout)
    prepare_scratch(draft, sources)
    with connect_scratch(draft, memory_bytes) as connection:
        prune_plan(connection, draft, plan, nodes, layout, empty_sources(draft, shapes))
    first = layout.rounds[0].without(_needing_more({*sources, RUN_SETTINGS, NAMED_SERVICES}, nodes))
    dbt = Dbt(DBT_PROJECT_DIR, scratch_dir(draft), memory_bytes)
    build_rounds(draft, sources, plan, layout, dbt, [first], spare_cores=1)
    keys = {node.name: plan.keys[node.name] for node in plan.to_build(first.by_dbt)}
    _record_path(draft).write_text(json.dumps(keys), encoding="utf-8")


def take_head_start(draft: DraftRun, plan: Plan) -> set[str]:
    """The nodes that dbt left in the scratch database, if it finished and the plan has the same inputs.

    They are offered only once, since a build changes that database.
    """
    try:
        keys: dict[str, str] = json.loads(_record_path(draft).read_bytes())
    except (FileNotFoundError, ValueError):  # a full disk may have cut the record short
        return set()
    _record_path(draft).unlink()
    return set(keys) if keys.items() <= plan.keys.items() else set()


def _record_path(draft: DraftRun) -> Path:
    return scratch_dir(draft) / "head-start.json"


def _needing_more(relations: set[str], nodes: list[Node]) -> set[str]:
    """The names of those that cannot be built from these. Each comes after its parents, so one pass does."""
    ready = set(relations)
    for node in nodes:
        if ready.issuperset(node.parents):
            ready.add(node.relation)
    return {node.name for node in nodes if node.relation not in ready}
