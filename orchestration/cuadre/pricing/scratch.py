"""The scratch database in which dbt builds one run: a DuckDB file, or one in memory."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import duckdb
import pyarrow.parquet as pq

from cuadre.core.digests import value_digest
from cuadre.core.draft import DraftRun
from cuadre.core.sqltext import OFFLINE, identifier, literal, read_parquet
from cuadre.warehouse.packing import create_unpacking_functions
from cuadre.warehouse.views import in_utc

DEFAULT_DUCKDB_MEMORY_BYTES = 2_000_000_000
RUN_SETTINGS = "stages.run_settings"
NAMED_SERVICES = "stages.named_services"

# The files of each of dbt's sources, by `schema.name`.
Sources = dict[str, list[Path]]
Connect = Callable[[], duckdb.DuckDBPyConnection]


class Shape(NamedTuple):
    columns: str
    row_count: int


def scratch_dir(draft: DraftRun) -> Path:
    return draft.temp_dir("dbt").absolute()


def scratch_path(draft: DraftRun) -> Path:
    return scratch_dir(draft) / "scratch.duckdb"


def connect_scratch(
    draft: DraftRun, memory_bytes: int = DEFAULT_DUCKDB_MEMORY_BYTES
) -> duckdb.DuckDBPyConnection:
    """After a build that keeps them, every model is a relation of the schema `main`."""
    return in_utc(duckdb.connect(scratch_path(draft), config={**OFFLINE, **_limits(draft, memory_bytes)}))


def memory_path(draft: DraftRun) -> str:
    return f":memory:{value_digest(str(draft.root))}"


@contextmanager
def scratch_in_memory(draft: DraftRun, memory_bytes: int) -> Iterator[Connect]:
    """Gives a way to connect to it. A file's log and checkpoints take a fifth of a small month's build."""
    # DuckDB shares a database only among those who open it alike, so dbt's target has no options either.
    with duckdb.connect(memory_path(draft)) as database:
        for name, value in {**OFFLINE, **_limits(draft, memory_bytes)}.items():
            database.execute(f"set global {name} = {literal(str(value))}")
        # The compiled SQL calls the database by the name of its file.
        database.execute("attach ':memory:' as scratch")
        yield lambda: in_utc(database.cursor().execute("use scratch"))


def _limits(draft: DraftRun, memory_bytes: int) -> dict[str, str]:
    return {"memory_limit": f"{memory_bytes}B", "temp_directory": str(scratch_dir(draft) / "spill")}


def input_files(draft: DraftRun) -> Sources:
    folders = sorted(draft.run_dir.glob("inputs/*"))
    return {f"inputs.{folder.name}": paths for folder in folders if (paths := draft.input_paths(folder.name))}


def source_files(draft: DraftRun) -> Sources:
    """The inputs, and the stages' results."""
    results = sorted(path for path in draft.run_dir.glob("results/*.parquet") if path.is_file())
    return input_files(draft) | {f"stages.{path.stem}": [path] for path in results}


def source_shapes(sources: Sources) -> dict[str, Shape]:
    shapes = {}
    for name, paths in sources.items():
        footers = [pq.read_metadata(path) for path in paths]
        columns = ", ".join(f"{field.name}: {field.type}" for field in footers[0].schema.to_arrow_schema())
        shapes[name] = Shape(columns, sum(footer.num_rows for footer in footers))
    return shapes


def empty_sources(draft: DraftRun, shapes: dict[str, Shape]) -> set[str]:
    empty = {name for name, shape in shapes.items() if not shape.row_count}
    return empty if draft.settings.services else empty | {NAMED_SERVICES}


def prepare_scratch(draft: DraftRun, sources: Sources, with_rows: bool = True) -> None:
    """Makes the file anew, with the sources alone."""
    remove_scratch(draft)
    with connect_scratch(draft) as connection:
        show_sources(connection, draft, sources, with_rows)


def remove_scratch(draft: DraftRun) -> None:
    for name in (scratch_path(draft).name, f"{scratch_path(draft).name}.wal"):
        (scratch_dir(draft) / name).unlink(missing_ok=True)


def show_sources(
    connection: duckdb.DuckDBPyConnection, draft: DraftRun, sources: Sources, with_rows: bool = True
) -> None:
    """Shows those files and the run's settings as dbt's sources."""
    connection.begin()
    connection.execute("create schema if not exists inputs; create schema if not exists stages")
    create_unpacking_functions(connection)
    for name, paths in sources.items():
        relation = ".".join(map(identifier, name.split(".")))
        rows = f"from {read_parquet(paths)} where {with_rows}"
        connection.execute(f"create or replace view {relation} as {rows}")
    settings = _run_settings(draft)
    columns = ", ".join(f"{_parameter(value)} as {identifier(name)}" for name, value in settings.items())
    connection.execute(
        f"create table if not exists {RUN_SETTINGS} as select {columns}", list(settings.values())
    )
    connection.execute(
        f"create table if not exists {NAMED_SERVICES} as select unnest(?::varchar[]) as service",
        [list(draft.settings.services)],
    )
    connection.commit()


def _run_settings(draft: DraftRun) -> dict[str, object]:
    settings: dict[str, object] = {
        "month": str(draft.month),
        "first_day": draft.month.first_day,
        "last_day": draft.month.last_day,
        "forced_edition": draft.forced_edition,
    }
    for name, value in draft.settings.model_dump().items():
        if isinstance(value, dict):
            for field, setting in value.items():
                settings[f"{name}_{field}"] = json.dumps(setting) if isinstance(setting, dict) else setting
        else:
            settings[name] = value
    return settings


def _parameter(value: object) -> str:
    """A setting's type must not depend on how its value was written."""
    if value is None:
        return "?::varchar"
    if value == ():
        return "?::varchar[]"
    return "?::decimal(18, 6)" if isinstance(value, Decimal) else "?"
