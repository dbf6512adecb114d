"""Builds the parts of a large month that need only its inputs, while its offers are still being judged.

Judging leaves a core idle much of the time. This work may be lost: the build does whatever it finds undone.
"""

from cuadre.core.draft import DraftRun
from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.pricing.blueprint import Node, read_blueprint
from cuadre.pricing.layout import in_parts, is_large_month
from cuadre.pricing.parts.spans import spans_of
from cuadre.pricing.parts.workers import Workers
from cuadre.pricing.parts.writer import PartWriter
from cuadre.pricing.plan import least_plan
from cuadre.pricing.project import read_cached
from cuadre.pricing.scratch import (
    RUN_SETTINGS,
    connect_scratch,
    empty_sources,
    input_files,
    prepare_scratch,
    scratch_path,
    source_shapes,
)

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
    prepare_scratch(draft, sources)
    with connect_scratch(draft, memory_bytes) as connection:
        plan = least_plan(connection, draft, sources, nodes, layout, empty_sources(draft, shapes))
    ready = _built_from({*sources, RUN_SETTINGS}, layout.rounds[0].in_parts)
    with Workers(scratch_path(draft), memory_bytes, len(spans_of(draft.month)), spare_cores=1) as workers:
        PartWriter(draft, sources, plan, layout, workers).write(plan.to_build(ready))


def _built_from(relations: set[str], nodes: list[Node]) -> list[Node]:
    """Nodes come after their parents, so one pass finds all."""
    ready: dict[str, Node] = {}
    for node in nodes:
        if all(parent in relations or parent in ready for parent in node.parents):
            ready[node.relation] = node
    return list(ready.values())
