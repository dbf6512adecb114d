"""The scratch DuckDB file in which dbt builds one run."""

import json
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import duckdb
import pyarrow.parquet as pq

from cuadre.core.draft import DraftRun
from cuadre.core.sqltext import OFFLINE, identifier, read_parquet
from cuadre.warehouse.packing import create_unpacking_functions
from cuadre.warehouse.views import in_utc

DEFAULT_DUCKDB_MEMORY_BYTES = 2_000_000_000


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
    """After a build, every model is a relation of the schema `main`."""
    limits = {"memory_limit": f"{memory_bytes}B", "temp_directory": str(scratch_dir(draft) / "spill")}
    return in_utc(duckdb.connect(scratch_path(draft), config={**OFFLINE, **limits}))


def source_files(draft: DraftRun) -> dict[str, list[Path]]:
    """The files of each of dbt's sources, by `schema.name`: the inputs, and the stages' results."""
    inputs = {f"inputs.{path.name}": draft.input_paths(path.name) for path in draft.run_dir.glob("inputs/*")}
    stages = {
        f"stages.{path.stem}": [path] for path in draft.run_dir.glob("results/*.parquet") if path.is_file()
    }
    return {name: paths for name, paths in sorted((inputs | stages).items()) if paths}


def source_shapes(draft: DraftRun) -> dict[str, Shape]:
    shapes = {}
    for name, paths in source_files(draft).items():
        footers = [pq.read_metadata(path) for path in paths]
        columns = footers[0].schema.to_arrow_schema().to_string(show_schema_metadata=False)
        shapes[name] = Shape(columns, sum(footer.num_rows for footer in footers))
    return shapes


def prepare_scratch(draft: DraftRun, with_rows: bool = True) -> None:
    """Shows the draft's inputs, the stages' results and the run's settings as dbt's sources."""
    scratch_path(draft).unlink(missing_ok=True)
    with connect_scratch(draft) as connection:
        connection.begin()
        connection.execute("create schema inputs; create schema stages")
        create_unpacking_functions(connection)
        for name, paths in source_files(draft).items():
            relation = ".".join(map(identifier, name.split(".")))
            connection.execute(f"create view {relation} as from {read_parquet(paths)} where {with_rows}")
        settings = _run_settings(draft)
        columns = ", ".join(f"{_parameter(value)} as {identifier(name)}" for name, value in settings.items())
        connection.execute(f"create table stages.run_settings as select {columns}", list(settings.values()))
        connection.execute(
            "create table stages.named_services as select unnest(?::varchar[]) as service",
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
    return "?::decimal(18, 6)" if isinstance(value, Decimal) else "?"
