"""Chooses the nodes that dbt must build, and puts the rest in place without it."""

import base64
from dataclasses import dataclass, field
from typing import Literal

import duckdb

from cuadre.core import reuse
from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun
from cuadre.core.sqltext import identifier, read_parquet
from cuadre.pricing.blueprint import Node
from cuadre.pricing.emptiness import holds
from cuadre.pricing.results import kept_path
from cuadre.pricing.scratch import scratch_dir, source_files

# `fixed` depends on no input, `empty` has none, and `unneeded` feeds only what was not built.
Way = Literal["built", "fixed", "empty", "reused", "unneeded"]


@dataclass
class Plan:
    """By the node's name. A node's key is a digest of all that it is computed from."""

    ways: dict[str, Way] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)
    row_counts: dict[str, int] = field(default_factory=dict)


def step_of(node: Node) -> str:
    return f"dbt/{node.name}"


def whole_plan(draft: DraftRun, nodes: list[Node]) -> Plan:
    """Builds every node."""
    keys = {relation: reuse.content_of(paths) for relation, paths in source_files(draft).items()}
    plan = Plan()
    for node in nodes:
        # The only parents with no files are the settings, which every step's key includes.
        key = value_digest([node.name, [keys.get(parent) for parent in node.parents]])
        plan.keys[node.name] = keys[node.relation] = key
        plan.ways[node.name] = "built"
    return plan


def least_plan(
    connection: duckdb.DuckDBPyConnection, draft: DraftRun, nodes: list[Node], empty_sources: set[str]
) -> Plan:
    """Builds only what has inputs, and has changed since an earlier run."""
    plan = whole_plan(draft, nodes)
    empty = set(empty_sources)
    for node in nodes:
        if holds(node.empty_when, empty):
            empty.add(node.relation)
    needed: set[str] = set()
    connection.begin()
    for node in reversed(nodes):
        is_outcome = node.is_test or kept_path(draft, node) is not None
        way: Way
        if not is_outcome and node.relation not in needed:
            way = "unneeded"
        elif node.fixed_rows is not None:
            way = "fixed"
        elif node.relation in empty:
            way = "empty"
        elif is_outcome and (notes := reuse.take(draft, step_of(node), plan.keys[node.name])):
            way = "reused"
            plan.row_counts[node.name] = notes["rows"]
        else:
            way = "built"
            needed.update(node.parents)
        plan.ways[node.name] = way
        if way not in ("built", "unneeded") and not node.is_test:
            _stand_in(connection, draft, node, way)
    connection.commit()
    return plan


def _stand_in(connection: duckdb.DuckDBPyConnection, draft: DraftRun, node: Node, way: Way) -> None:
    """A view with the node's columns, typed as dbt would have made them."""
    path = kept_path(draft, node)
    if node.fixed_rows:
        path = scratch_dir(draft) / f"{node.name}.parquet"
        path.write_bytes(base64.b64decode(node.fixed_rows))
    columns = ", ".join(
        f"{'null' if way == 'empty' else identifier(name)}::{sql_type} as {identifier(name)}"
        for name, sql_type in node.columns.items()
    )
    rows = "where false" if way == "empty" or path is None else f"from {read_parquet([path])}"
    kind = "table" if way == "fixed" and node.materialized != "view" else "view"
    connection.execute(f"create {kind} {node.relation} as select {columns} {rows}")
