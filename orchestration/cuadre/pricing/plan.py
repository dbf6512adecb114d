"""Chooses the nodes that dbt must build, and puts the rest in place without it."""

import base64
from dataclasses import dataclass, field
from typing import Literal

import duckdb

from cuadre.core import reuse
from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun
from cuadre.core.sqltext import read_parquet
from cuadre.pricing.blueprint import Node
from cuadre.pricing.emptiness import holds
from cuadre.pricing.layout import Layout
from cuadre.pricing.results import kept_path
from cuadre.pricing.scratch import Sources, scratch_dir

# `fixed` depends on no input, `empty` has none, and `unneeded` feeds only what was not built.
Way = Literal["built", "fixed", "empty", "reused", "unneeded"]


@dataclass
class Plan:
    """By the node's name. A node's key is a digest of all that it is computed from."""

    ways: dict[str, Way] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)
    row_counts: dict[str, int] = field(default_factory=dict)
    # The relations that are known to have no rows.
    empty: set[str] = field(default_factory=set)

    def to_build(self, nodes: list[Node]) -> list[Node]:
        return [node for node in nodes if self.ways[node.name] == "built"]


def step_of(node: Node) -> str:
    return f"dbt/{node.name}"


def whole_plan(sources: Sources, nodes: list[Node], layout: Layout) -> Plan:
    """Builds every node."""
    keys = {relation: reuse.content_of(paths) for relation, paths in sources.items()}
    plan = Plan()
    for node in nodes:
        # The only parents with no files are the settings, which every step's key includes.
        key = value_digest([node.name, bool(layout.folders), [keys.get(parent) for parent in node.parents]])
        plan.keys[node.name] = keys[node.relation] = key
        plan.ways[node.name] = "built"
    return plan


def prune_plan(
    connection: duckdb.DuckDBPyConnection,
    draft: DraftRun,
    plan: Plan,
    nodes: list[Node],
    layout: Layout,
    empty_sources: set[str],
) -> None:
    """Leaves a whole plan to build only what has inputs, and has changed since an earlier run."""
    plan.empty |= empty_sources
    for node in nodes:
        if holds(node.empty_when, plan.empty):
            plan.empty.add(node.relation)
    needed: set[str] = set()
    connection.begin()
    for node in reversed(nodes):
        is_outcome = node.is_test or kept_path(draft, node) is not None
        # In a large month, a gathered model has only the files of its parts, which are reused one by one.
        is_gathered = "gathered" in node.tags and bool(layout.folders)
        is_kept = (is_outcome and not is_gathered) or node.name in layout.folders
        way: Way
        if not is_outcome and node.relation not in needed:
            way = "unneeded"
        elif node.fixed_rows is not None:
            way = "fixed"
        elif node.relation in plan.empty:
            way = "empty"
        elif is_kept and (notes := reuse.take(draft, step_of(node), plan.keys[node.name])):
            way = "reused"
            plan.row_counts[node.name] = notes["rows"]
        else:
            way = "built"
            needed.update(node.parents)
        plan.ways[node.name] = way
        if way not in ("built", "unneeded") and not node.is_test:
            stand_in(connection, draft, node, way, layout)
    connection.commit()


def stand_in(
    connection: duckdb.DuckDBPyConnection, draft: DraftRun, node: Node, way: Way, layout: Layout
) -> None:
    """A view in the place of a model that dbt does not build, unless the head start has left it there."""
    if node.fixed_rows:
        paths = [scratch_dir(draft) / f"{node.name}.parquet"]
        paths[0].write_bytes(base64.b64decode(node.fixed_rows))
    else:
        paths = [] if way == "empty" else layout.files(draft, node)
    rows = f"select {node.typed_columns()} from {read_parquet(paths)}" if paths else node.no_rows()
    kind = "table" if way == "fixed" and node.materialized != "view" else "view"
    connection.execute(f"create {kind} if not exists {node.relation} as {rows}")
