"""Builds a large month in rounds: some models in parts, and then those that dbt makes from them."""

from collections.abc import Iterable

from cuadre.core.draft import DraftRun
from cuadre.pricing.layout import Layout, Round
from cuadre.pricing.parts.spans import spans_of
from cuadre.pricing.parts.workers import Workers
from cuadre.pricing.parts.writer import PartWriter
from cuadre.pricing.plan import Plan, stand_in
from cuadre.pricing.scratch import Sources, connect_scratch, scratch_path
from cuadre.pricing.selection import Dbt


def build_rounds(
    draft: DraftRun,
    sources: Sources,
    plan: Plan,
    layout: Layout,
    dbt: Dbt,
    rounds: Iterable[Round],
    spare_cores: int = 0,
) -> None:
    span_count = len(spans_of(draft.month))
    with Workers(scratch_path(draft), dbt.memory_bytes, span_count, spare_cores) as workers:
        writer = PartWriter(draft, sources, plan, layout, workers)
        for each in rounds:
            if parted := plan.to_build(each.in_parts):
                writer.write(parted)
                with connect_scratch(draft, dbt.memory_bytes) as connection:
                    for node in parted:
                        if node.name in layout.folders:
                            stand_in(connection, draft, node, "built", layout)
            if whole := plan.to_build(each.by_dbt):
                dbt.build(whole, plan.empty)
