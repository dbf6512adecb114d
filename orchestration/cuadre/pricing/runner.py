"""Calls dbt in this process. dbt has global state, so a settlement gives it a process of its own."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner, dbtRunnerResult
from dbt.contracts.graph.manifest import Manifest

from cuadre.errors import CuadreError


def invoke_dbt(
    arguments: list[str],
    project_dir: Path,
    folder: Path,
    *,
    manifest: Manifest | None = None,
    environment: dict[str, str] | None = None,
) -> dbtRunnerResult:
    """Everything that dbt writes goes into `folder`."""
    flags = [
        *("--project-dir", str(project_dir), "--profiles-dir", str(project_dir)),
        *("--target-path", str(folder / "target"), "--log-path", str(folder / "logs")),
        *("--log-level", "none", "--log-level-file", "none"),
        *("--no-send-anonymous-usage-stats", "--no-version-check", "--no-partial-parse", "--no-write-json"),
    ]
    runner = dbtRunner(manifest)
    with contextlib.chdir(folder), _environment(environment or {}):
        try:
            outcome = runner.invoke([*arguments, *flags])
        finally:
            _close_database()
    if isinstance(outcome.exception, KeyboardInterrupt):
        raise outcome.exception
    if outcome.exception is not None:
        raise CuadreError(f"dbt failed: {outcome.exception}") from outcome.exception
    return outcome


def _close_database() -> None:
    """The adapter keeps its database open for the next call, which will be for another run."""
    if DuckDBConnectionManager._ENV is not None:
        DuckDBConnectionManager._ENV.close()
        DuckDBConnectionManager._ENV = None


@contextlib.contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    """Hides the settings of the user's own dbt projects, which could select or skip models here."""
    original = dict(os.environ)
    for name in original:
        if name.startswith("DBT_"):
            del os.environ[name]
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(original)
