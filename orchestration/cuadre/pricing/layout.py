"""Decides which models are written in parts, where, and in what order with the models that dbt builds."""

import os
from collections.abc import Container
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from cuadre.core.draft import DraftRun
from cuadre.core.sqltext import parquet_parts
from cuadre.errors import CuadreError, UsageError
from cuadre.pricing.blueprint import Node
from cuadre.pricing.results import kept_path, step_path
from cuadre.pricing.scratch import Shape

LARGE_MONTH_VARIABLE = "CUADRE_LARGE_MONTH_ROWS"
# Below this many input rows, parts cost more than they save.
_LARGE_MONTH_ROWS = 2_000_000


class Round(NamedTuple):
    """Some models that are built in parts, and then all that dbt can build from them."""

    in_parts: list[Node]
    by_dbt: list[Node]

    def without(self, names: Container[str]) -> "Round":
        return Round(*([node for node in nodes if node.name not in names] for nodes in self))


@dataclass(frozen=True)
class Layout:
    """`folders` has the models whose parts are written. One that only its own round reads is not.

    A small month has no parts, and its layout is empty.
    """

    rounds: list[Round] = field(default_factory=list)
    folders: dict[str, Path] = field(default_factory=dict)
    by_days: frozenset[str] = frozenset()

    def part_path(self, name: str, number: int) -> Path:
        return self.folders[name] / f"{name}-{number:02d}.parquet"

    def part_paths(self, name: str) -> list[Path]:
        return sorted(self.folders[name].glob(f"{name}-*.parquet"))

    def files(self, draft: DraftRun, node: Node) -> list[Path]:
        """Those in which the run keeps a model, once it is written."""
        if node.name in self.folders:
            return self.part_paths(node.name)
        return parquet_parts(filter(None, [kept_path(draft, node)]))


def is_large_month(shapes: dict[str, Shape]) -> bool:
    text = os.environ.get(LARGE_MONTH_VARIABLE) or str(_LARGE_MONTH_ROWS)
    if not text.isdecimal():
        raise UsageError(f"{LARGE_MONTH_VARIABLE} is {text!r}: give a number of rows in digits, or unset it")
    return sum(shape.row_count for shape in shapes.values()) >= int(text)


def in_parts(draft: DraftRun, nodes: list[Node]) -> Layout:
    folders = _gathered_folders(draft, nodes)
    by_days = frozenset(node.name for node in nodes if "by_days" in node.tags)
    unsplit = folders.keys() - by_days
    for_dbt = {node.name for node in nodes} - by_days - unsplit
    waiting = {node.relation: node for node in nodes}

    def take_ready(names: Container[str]) -> list[Node]:
        """Nodes come after their parents, so one pass finds all."""
        return [
            waiting.pop(node.relation)
            for node in list(waiting.values())
            if node.name in names and waiting.keys().isdisjoint(node.parents)
        ]

    rounds = []
    while waiting:
        # A part that is not by days is built beside the spans, so neither may read the other.
        whole = [n for n in waiting.values() if n.name in unsplit and waiting.keys().isdisjoint(n.parents)]
        ready = [*take_ready(by_days), *(waiting.pop(node.relation) for node in whole)]
        read_later = {parent for node in waiting.values() for parent in node.parents}
        for node in ready:
            if (path := kept_path(draft, node)) or node.relation in read_later:
                folders.setdefault(node.name, path or step_path(draft, node))
        rounds.append(Round(ready, take_ready(for_dbt)))
    return Layout(rounds, folders, by_days)


def _gathered_folders(draft: DraftRun, nodes: list[Node]) -> dict[str, Path]:
    """A model with the tag `gathered` shows the union of its parents, so their files serve as its own."""
    folders = {}
    for whole in (node for node in nodes if "gathered" in node.tags):
        parts = [node for node in nodes if node.relation in whole.parents]
        for part in parts:
            if list(part.columns.items()) != list(parts[0].columns.items()):
                raise CuadreError(f"{part.name} must have the columns and types of {parts[0].name}")
            folders[part.name] = draft.result_path(whole.name)
    return folders
