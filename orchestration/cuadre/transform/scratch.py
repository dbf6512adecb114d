"""The scratch DuckDB file in which dbt builds one run."""

import json
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from cuadre.sqltext import OFFLINE, identifier, read_parquet

if TYPE_CHECKING:
    from cuadre.workspace import Workspace

DEFAULT_DUCKDB_MEMORY_BYTES = 2_000_000_000


def scratch_dir(workspace: "Workspace") -> Path:
    return workspace.temp_dir("dbt").absolute()


def connect_scratch(
    workspace: "Workspace", memory_bytes: int = DEFAULT_DUCKDB_MEMORY_BYTES
) -> duckdb.DuckDBPyConnection:
    """After a build, every model is a relation of the schema `main`."""
    folder = scratch_dir(workspace)
    limits = {"memory_limit": f"{memory_bytes}B", "temp_directory": str(folder / "spill")}
    connection = duckdb.connect(folder / "scratch.duckdb", config={**OFFLINE, **limits})
    connection.execute("set TimeZone = 'UTC'; set enable_progress_bar = false")
    return connection


def prepare_scratch(workspace: "Workspace") -> None:
    """Shows the workspace's inputs, the stages' results and the run's settings as dbt's sources."""
    (scratch_dir(workspace) / "scratch.duckdb").unlink(missing_ok=True)
    inputs = {folder.name: sorted(folder.glob("*.parquet")) for folder in workspace.run_dir.glob("inputs/*")}
    stages = {path.stem: [path] for path in workspace.run_dir.glob("results/*.parquet")}
    with connect_scratch(workspace) as connection:
        connection.begin()
        for schema, tables in {"inputs": inputs, "stages": stages}.items():
            connection.execute(f"create schema {schema}")
            for name, paths in tables.items():
                if paths:
                    connection.execute(
                        f"create view {schema}.{identifier(name)} as from {read_parquet(paths)}"
                    )
        settings = _run_settings(workspace)
        columns = ", ".join(f"{_parameter(value)} as {identifier(name)}" for name, value in settings.items())
        connection.execute(f"create table stages.run_settings as select {columns}", list(settings.values()))
        connection.commit()


def _run_settings(workspace: "Workspace") -> dict[str, object]:
    settings: dict[str, object] = {
        "month": str(workspace.month),
        "first_day": workspace.month.first_day,
        "last_day": workspace.month.last_day,
        "forced_edition": workspace.forced_edition,
    }
    for name, value in workspace.settings.model_dump().items():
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
