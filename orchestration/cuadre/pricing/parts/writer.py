"""Runs the compiled SQL of one round's models, each span in a catalog of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

import duckdb

from cuadre.core import reuse
from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun
from cuadre.core.sqltext import read_parquet
from cuadre.pricing.blueprint import Node
from cuadre.pricing.layout import Layout
from cuadre.pricing.parts.spans import WHOLE_MONTH, DatedFile, Span, spans_of
from cuadre.pricing.parts.workers import Workers
from cuadre.pricing.plan import Plan
from cuadre.pricing.results import copy_rows
from cuadre.pricing.scratch import Sources

# Like a row's text, it tells any two rows apart, and it is several times quicker to make.
_ROW_BYTES = "create_sort_key(whole_row, 'asc nulls last')"


@dataclass
class PartWriter:
    draft: DraftRun
    source_files: Sources
    plan: Plan
    layout: Layout
    workers: Workers
    # By relation and span: a digest of those rows. Rounds share it.
    contents: dict[tuple[str, Span], str] = field(default_factory=dict)

    @cached_property
    def sources(self) -> dict[str, list[DatedFile]]:
        return {name: list(map(DatedFile.of, paths)) for name, paths in self.source_files.items()}

    def write(self, nodes: Sequence[Node]) -> None:
        """The scratch database holds their other parents, and nothing may have it open for writing."""
        by_days = [node for node in nodes if node.name in self.layout.by_days]
        # The shorter jobs go last, so that the workers end together.
        jobs = [(by_days, span) for span in spans_of(self.draft.month) if by_days]
        jobs += [([node], WHOLE_MONTH) for node in nodes if node not in by_days]
        self.workers.run([partial(self._write_span, *job) for job in jobs])

    def _write_span(self, models: list[Node], span: Span, connection: duckdb.DuckDBPyConnection) -> None:
        own = f"{models[0].name}_span_{span.number}"
        connection.execute(
            f"attach ':memory:' as {own}; create schema {own}.inputs; create schema {own}.stages"
        )
        _SpanBuild(self, connection, own, span, {node.relation: node for node in models}).write()
        connection.execute(f"detach {own}")


@dataclass
class _SpanBuild:
    """In its own `catalog`, each relation that the models name holds only the span's rows."""

    writer: PartWriter
    connection: duckdb.DuckDBPyConnection
    catalog: str
    span: Span
    models: dict[str, Node]
    _provided: set[str] = field(default_factory=set)

    def write(self) -> None:
        draft, layout = self.writer.draft, self.writer.layout
        for node in self.models.values():
            if node.name not in layout.folders:
                continue
            step, key = f"dbt/{node.name}/{self.span.number}", self._recipe(node)
            if not reuse.is_done(draft, step, key) and reuse.take(draft, step, key) is None:
                path = layout.part_path(node.name, self.span.number)
                if not copy_rows(self.connection, self._query(node), path) and self.span.number:
                    path.unlink()  # the first part stays, to give the columns
                reuse.keep(draft, step, key, [path] if path.exists() else [])

    def _recipe(self, node: Node) -> str:
        if self.span == WHOLE_MONTH:
            return self.writer.plan.keys[node.name]
        return value_digest([node.name, str(self.span), list(map(self._content, node.parents))])

    def _content(self, relation: str) -> str:
        """Stands for the span's rows of a parent."""
        writer, name = self.writer, relation.removeprefix("main.")
        if (relation, self.span) not in writer.contents:
            if (files := self._files(relation)) is not None:
                content = reuse.content_of(files)
            elif relation in self.models:
                content = self._recipe(self.models[relation])
            elif writer.plan.ways.get(name) in ("fixed", "empty"):
                content = writer.plan.ways[name]
            else:
                content = self._digest_of_rows(relation)
            writer.contents[relation, self.span] = content
        return writer.contents[relation, self.span]

    def _digest_of_rows(self, relation: str) -> str:
        """A sum, since the order of a table's rows differs from run to run."""
        self._provide(relation)
        sums = self.connection.execute(f"""
            select count(*), sum((digest >> 64)::ubigint), sum((digest & {2**64 - 1})::ubigint)
            from (select md5_number({_ROW_BYTES}) as digest from {self.catalog}.{relation} as whole_row)
        """)
        return str(sums.fetchall())

    def _files(self, relation: str) -> list[Path] | None:
        """Those that hold the span's rows. None for a relation that is not kept in files."""
        writer, name = self.writer, relation.removeprefix("main.")
        if relation in writer.sources:
            return [file.path for file in writer.sources[relation] if self.span.may_be_in(file)]
        if name not in writer.layout.folders:
            return None
        if name not in writer.layout.by_days or self.span == WHOLE_MONTH:
            return writer.layout.part_paths(name)
        return list(filter(Path.exists, [writer.layout.part_path(name, self.span.number)]))

    def _query(self, node: Node) -> str:
        assert node.sql
        for parent in node.parents:
            self._provide(parent)
        return node.sql.replace('"scratch".', f"{self.catalog}.")

    def _provide(self, relation: str) -> None:
        if relation in self._provided:
            return
        self._provided.add(relation)
        node, files = self.models.get(relation), self._files(relation)
        if node and files is None:
            self.connection.execute(f"create table {self.catalog}.{relation} as {self._query(node)}")
            return
        if node and not files:
            rows = node.no_rows()
        elif files == []:
            rows = f"from scratch.{relation} where false"
        else:
            source = read_parquet(files) if files else f"scratch.{relation}"
            rows = f"from {source} where {self.span.condition(self.connection.sql(f'from {source}').columns)}"
        self.connection.execute(f"create view {self.catalog}.{relation} as {rows}")
