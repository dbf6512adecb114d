"""Leaves out of a build the models of services that have no inputs, and the seeds.

The models that read them find them in the scratch database, as an earlier build left them: the seeds
whole, and the rest with no rows.
"""

from collections.abc import Iterable
from pathlib import Path

import duckdb

from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun
from cuadre.core.services import Rows, Service, services
from cuadre.core.sqltext import literal
from cuadre.pricing.cache import ProjectCache
from cuadre.pricing.nodes import Node


def deciding_rows(service: Service) -> tuple[Rows, ...]:
    """Without any of these, and unless the settings name it, a service's models have no rows."""
    return service.switched_on_by or (*service.settles, *service.also_checks)


def needless_nodes(connection: duckdb.DuckDBPyConnection, draft: DraftRun, nodes: Iterable[Node]) -> set[str]:
    """The seeds, and each model that is tagged with services of which the month has none."""

    def has(rows: Rows) -> bool:
        condition = f"{rows.column} = {literal(rows.value)}" if rows.value else "true"
        return bool(connection.sql(f"select 1 from inputs.{rows.table} where {condition} limit 1").fetchall())

    wanted = {code for code, one in services().items() if any(map(has, deciding_rows(one)))}
    wanted.update(draft.settings.services)
    return {
        node.name
        for node in nodes
        if node.kind == "seed" or (node.tags & services().keys() and not node.tags & wanted)
    }


class EmptyBuild:
    """The cached database of the seeds, and of each model as an empty table."""

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, cache: ProjectCache, folder: Path, select: str | None
    ) -> None:
        self._connection, self._cache, self._path = connection, cache, folder / "empty.duckdb"
        # The models' columns follow from those of the sources.
        columns = connection.execute("""
            select schema_name, table_name, column_name, data_type from duckdb_columns()
            where not internal order by schema_name, table_name, column_index
        """).fetchall()
        self._name = f"empty-{value_digest([select, columns])[:24]}.duckdb"

    def restore(self, names: set[str]) -> list[str]:
        """Puts these in the scratch database, and says which it could. The first build has none."""
        if not (content := self._cache.read(self._name)):
            return []
        self._path.write_bytes(content)
        self._connection.execute(f"attach {literal(self._path)} as earlier (read_only)")
        tables = self._connection.sql("show tables from earlier").fetchall()
        held = [name for (name,) in tables if name in names]
        copies = (f"create table {name} as from earlier.{name}" for name in held)
        self._connection.execute(";".join(["begin", *copies, "commit", "detach earlier"]))
        return held

    def keep(self, built: Iterable[Node]) -> None:
        """After a build that left nothing out."""
        if self._path.exists():
            return
        copies = (
            f"create table earlier.{node.name} as from {node.name} where {node.kind == 'seed'}"
            for node in built
            if node.kind in ("seed", "table", "view")
        )
        attach = f"attach {literal(self._path)} as earlier (block_size 16384)"
        self._connection.execute(";".join([attach, "begin", *copies, "commit", "detach earlier"]))
        self._cache.write(self._name, self._path.read_bytes())
