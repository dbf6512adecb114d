"""Has dbt build some of the project's nodes in a scratch database."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cuadre.errors import CuadreError
from cuadre.pricing.blueprint import Node, nodes_of
from cuadre.pricing.emptiness import holds
from cuadre.pricing.macros import macros_for_compiled_sql
from cuadre.pricing.project import dbt_manifest, manifest_for

_CHOSEN = "chosen"


@dataclass(frozen=True)
class Dbt:
    """A failed model or test raises."""

    project_dir: Path
    folder: Path
    memory_bytes: int
    # Planning takes one core, and so do many steps of a query. A second model fills the other.
    models_at_once: int = 2
    # Of a database in memory that this process holds open. With none, dbt builds in the folder's file.
    memory_path: str | None = None

    def build_all(self, select: str | None) -> list[Node]:
        """From the models' Jinja. `select` is in dbt's syntax."""
        manifest = dbt_manifest(self.project_dir)
        selection = ["--select", select, "--indirect-selection", "cautious"] if select else []
        return nodes_of(self._invoke(selection, manifest), manifest)

    def build(self, nodes: list[Node], empty: set[str]) -> None:
        """From their compiled SQL, which spares most of dbt's own work. `empty` gains those with no rows."""
        manifest = manifest_for(self.project_dir, (node.unique_id for node in nodes))
        if all(node.sql for node in nodes):
            manifest.macros = macros_for_compiled_sql(manifest.macros)
        # This is what macros know as `graph`.
        manifest.flat_graph = {"shortcuts": _Shortcuts({node.name: node for node in nodes}, empty)}
        for node in nodes:
            _choose(manifest.nodes[node.unique_id], node)
        selection = ["--select", f"tag:{_CHOSEN}", "--indirect-selection", "empty", "--no-populate-cache"]
        self._invoke(selection, manifest)

    def _invoke(self, selection: list[str], manifest: Any) -> list[Any]:
        """Returns dbt's nodes, compiled."""
        from cuadre.pricing.runner import invoke_dbt

        target = "in_memory" if self.memory_path else "run"
        outcome: Any = invoke_dbt(
            ["build", *selection, "--target", target, "--threads", str(self.models_at_once)],
            self.project_dir,
            self.folder,
            manifest=manifest,
            environment={
                "CUADRE_DUCKDB_MEMORY": f"{self.memory_bytes}B",
                "CUADRE_DUCKDB_PATH": self.memory_path or "",
            },
        )
        if not outcome.success:
            failed = [each for each in outcome.result if each.status in ("error", "fail")]
            failures = [f"{each.node.name}: {each.message}" for each in failed]
            raise CuadreError("\n".join(["dbt failed:", *failures]))
        return [result.node for result in outcome.result]


@dataclass(frozen=True)
class _Shortcuts:
    """Lets the materialization `compiled` skip a query whose parents have turned out to be empty."""

    nodes: dict[str, Node]
    empty: set[str]

    def empty_query(self, name: str) -> str | None:
        node = self.nodes[name]
        if not holds(node.empty_when, self.empty):
            return None
        self.note_empty(name)
        return node.no_rows()

    def note_empty(self, name: str) -> None:
        self.empty.add(self.nodes[name].relation)


def _choose(chosen: Any, node: Node) -> None:
    chosen.tags = [*chosen.tags, _CHOSEN]
    if node.sql is None:
        return
    has_markup = any(mark in node.sql for mark in ("{{", "{%", "{#", "}}", "%}", "#}"))
    chosen.raw_code = "{% raw %}" + node.sql + "{% endraw %}" if has_markup else node.sql
    if not node.is_test:
        chosen.config.meta = chosen.config.meta | {"compiled_as": node.materialized}
        chosen.config.materialized = "compiled"
