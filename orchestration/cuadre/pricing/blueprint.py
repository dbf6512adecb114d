"""What one whole dbt build teaches about the project, so that later builds can do less.

The project takes no variables, so its compiled SQL, its columns and its seeds are the same in every run.
"""

import base64
import json
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import duckdb

from cuadre.core.sqltext import identifier, literal
from cuadre.pricing.emptiness import NEVER, Condition, EmptinessReader


@dataclass
class Node:
    """A seed, a model or a test. Relations are written `schema.name`, and `parents` are relations."""

    unique_id: str
    name: str
    materialized: str
    tags: list[str]
    parents: list[str]
    sql: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    empty_when: Condition = field(default_factory=lambda: NEVER)
    # The rows of a node that no input changes, as Parquet in base 64.
    fixed_rows: str | None = None

    @property
    def relation(self) -> str:
        return f"main.{self.name}"

    @property
    def is_test(self) -> bool:
        return self.materialized == "test"

    def typed_columns(self, value: str | None = None) -> str:
        """A select list of its columns, or of one value in the place of each, typed as dbt makes them."""
        return ", ".join(
            f"{value or identifier(name)}::{sql_type} as {identifier(name)}"
            for name, sql_type in self.columns.items()
        )

    def no_rows(self) -> str:
        return f"select {self.typed_columns('null')} where false"


def nodes_of(built: list[Any], manifest: Any) -> list[Node]:
    """dbt's own nodes as plain ones, each after its parents."""
    by_id = {node.unique_id: node for node in built if not node.is_ephemeral}
    parents = {unique_id: sorted(set(_parents(node, manifest))) for unique_id, node in by_id.items()}
    relations = {f"main.{node.name}": unique_id for unique_id, node in by_id.items()}
    order = TopologicalSorter(
        {key: [relations[name] for name in names if name in relations] for key, names in parents.items()}
    )
    return [
        Node(key, node.name, node.config.materialized, list(node.tags), parents[key], _plain_sql(node))
        for key in order.static_order()
        for node in [by_id[key]]
    ]


def draw_blueprint(connection: duckdb.DuckDBPyConnection, nodes: list[Node]) -> bytes:
    """`connection` holds a whole build of these nodes."""
    reader = EmptinessReader(connection)
    fixed: set[str] = set()
    for node in nodes:
        if node.sql:
            node.empty_when = reader.empty_when(node.sql)
        if not node.is_test:
            relation = connection.sql(f"from {node.relation}")
            node.columns = dict(zip(relation.columns, map(str, relation.types), strict=True))
        if fixed.issuperset(node.parents) and (node.parents or node.materialized == "seed"):
            node.fixed_rows = "" if node.is_test else _as_text(connection, node)
            fixed.add(node.relation)
    return json.dumps([asdict(node) for node in nodes]).encode()


def read_blueprint(text: bytes) -> list[Node]:
    return [Node(**node) for node in json.loads(text)]


def _parents(node: Any, manifest: Any) -> Iterator[str]:
    for unique_id in node.depends_on_nodes:
        if source := manifest.sources.get(unique_id):
            yield f"{source.schema}.{source.name}"
        elif (parent := manifest.nodes[unique_id]).is_ephemeral:
            yield from _parents(parent, manifest)
        else:
            yield f"main.{parent.name}"


def _plain_sql(node: Any) -> str | None:
    """None for a node that needs more of dbt than its query: hooks, constraints or a test's own verdict."""
    config = node.config
    if node.resource_type == "test":
        is_plain = (config.fail_calc, config.error_if, config.warn_if) == ("count(*)", "!= 0", "!= 0")
    else:
        constrained = any(part.constraints for part in node.columns.values())
        is_plain = config.materialized in ("table", "view") and not (
            config.pre_hook or config.post_hook or constrained or node.constraints
        )
    return str(node.compiled_code) if is_plain else None


def _as_text(connection: duckdb.DuckDBPyConnection, node: Node) -> str:
    with tempfile.TemporaryDirectory(prefix="cuadre-") as folder:
        path = Path(folder, "rows.parquet")
        connection.execute(f"copy {node.relation} to {literal(path)} (format parquet)")
        return base64.b64encode(path.read_bytes()).decode()
