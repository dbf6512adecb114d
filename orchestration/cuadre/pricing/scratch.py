"""The scratch database in which dbt builds one run, and the sources that it finds there."""

import json
from decimal import Decimal
from pathlib import Path

import duckdb

from cuadre.core.draft import DraftRun
from cuadre.core.sqltext import OFFLINE, identifier, literal, read_parquet
from cuadre.warehouse.views import in_utc

DEFAULT_MEMORY_BYTES = 2_000_000_000


def scratch_dir(draft: DraftRun) -> Path:
    return draft.temp_dir("dbt").absolute()


def scratch_path(draft: DraftRun) -> Path:
    return scratch_dir(draft) / "scratch.duckdb"


def connect_scratch(draft: DraftRun, memory_bytes: int = DEFAULT_MEMORY_BYTES) -> duckdb.DuckDBPyConnection:
    """While this is open, dbt in the same process shares it, and so works within its settings."""
    settings = OFFLINE | {
        "memory_limit": f"{memory_bytes}B",
        # Freed memory is kept for the next model, because the system clears each page that it hands out.
        "allocator_flush_threshold": f"{memory_bytes}B",
        "allocator_bulk_deallocation_flush_threshold": f"{memory_bytes}B",
        "async_threads": 0,
        "temp_directory": str(scratch_dir(draft) / "spill"),
        # The database is thrown away, so it is neither forced to disk nor packed tightly.
        "fsync_mode": "NONE",
        "disabled_compression_methods": "bitpacking, fsst, zstd",
        # DuckDB guesses the rows of an unnested list badly, and would hash the wide side of a large join.
        # So it hashes the right side, where the models put the narrower table.
        "disabled_optimizers": "build_side_probe_side",
    }
    # DuckDB shares a database only among those who open it alike, and dbt's profile gives no options.
    connection = duckdb.connect(scratch_path(draft))
    for name, value in settings.items():
        connection.execute(f"set global {name} = {literal(value)}")
    return in_utc(connection)


def create_sources(connection: duckdb.DuckDBPyConnection, draft: DraftRun) -> None:
    """Shows the draft's inputs, the stages' results and the settings to dbt."""
    folders = sorted(draft.run_dir.glob("inputs/*"))
    files = {f"inputs.{identifier(folder.name)}": draft.input_paths(folder.name) for folder in folders}
    files |= {f"stages.{path.stem}": [path] for path in sorted(draft.run_dir.glob("results/*.parquet"))}
    connection.execute("begin; create schema inputs; create schema stages")
    for relation, paths in files.items():
        if paths:
            connection.execute(f"create view {relation} as from {read_parquet(paths)}")
    settings = _run_settings(draft)
    columns = ", ".join(f"{_parameter(value)} as {identifier(name)}" for name, value in settings.items())
    connection.execute(f"create table stages.run_settings as select {columns}", list(settings.values()))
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
