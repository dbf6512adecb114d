"""`cuadre.duckdb`: views over the runs, for any DuckDB client.

Cuadre never opens that file. It reads a private copy and replaces the file whole, so it takes no lock on it
and waits for none.
"""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import duckdb

from cuadre import __version__
from cuadre.core.digests import folder_digest, value_digest
from cuadre.core.files import atomic_write
from cuadre.core.private import private_path
from cuadre.core.resources import SQL_DIR
from cuadre.core.sqltext import OFFLINE, exact_path, literal
from cuadre.warehouse.durable import sync_file
from cuadre.warehouse.run import Run, latest_of
from cuadre.warehouse.views import connect_in_memory, create_views, describe_views, in_utc

CATALOG = "cuadre.duckdb"


def open_catalog(folder: Path, list_runs: Callable[[], list[Run]]) -> duckdb.DuckDBPyConnection:
    """Rebuilds the file first if it is missing, damaged, out of date or from another place."""
    runs = list_runs()
    copy = private_path(".duckdb")
    with suppress(OSError, duckdb.Error):
        shutil.copyfile(folder / CATALOG, copy)
        connection = _open(copy)
        if connection.execute("select stored.fingerprint()").fetchall() == [(_fingerprint(folder, runs),)]:
            return connection
        connection.close()
    while True:
        built = _build(folder, runs)
        # A folder that cannot be written, or a file that Windows holds open, only costs a rebuild next time.
        with suppress(OSError):
            _install(built, folder)
        # Another process may have published, and installed its newer file, in the meantime.
        shown, runs = runs, list_runs()
        if _state(shown) == _state(runs):
            return _open(built)


def _open(path: Path) -> duckdb.DuckDBPyConnection:
    connection = in_utc(duckdb.connect(path, read_only=True, config={**OFFLINE}))
    # The open file needs no name. Windows keeps it until this process ends.
    with suppress(OSError):
        path.unlink()
    return connection


def _state(runs: list[Run]) -> list[tuple[str, str]]:
    return [(run.run_id, run.settled_at.isoformat()) for run in runs]


def _fingerprint(folder: Path, runs: list[Run]) -> str:
    return value_digest([str(folder), _state(runs), folder_digest(SQL_DIR), __version__])


def _build(folder: Path, runs: list[Run]) -> Path:
    def scan(paths: list[Path]) -> str:
        files = [f"warehouse_dir() || {literal(path.relative_to(folder).as_posix())}" for path in paths]
        return f"read_parquet([{', '.join(files)}], hive_partitioning = false)"

    path = private_path(".duckdb")
    with connect_in_memory() as connection:
        options = "storage_version 'v1.0.0', recovery_mode 'no_wal_writes'"
        connection.execute(f"attach {literal(path)} as built ({options}); use built")
        connection.execute(f"create macro warehouse_dir() as {_warehouse_dir(folder)}")
        whole = create_views(connection, runs, {run.run_id for run in latest_of(runs).values()}, scan)
        describe_views(connection)
        # With a broken view it never counts as up to date, so restoring a lost file is enough to mend it.
        fingerprint = _fingerprint(folder, runs) if whole else None
        connection.execute(f"create macro stored.fingerprint() as {literal(fingerprint)}")
        connection.execute("checkpoint built")
    return path


def _warehouse_dir(built_at: Path) -> str:
    """SQL for the folder of the file that the client opened, so that a copy reads its own runs.

    A view cannot ask where its database is, but DuckDB names its spill folder after that file.
    """
    spill, suffix = "current_setting('temp_directory')", f"{CATALOG}.tmp"
    folder = rf"regexp_replace(left({spill}, -{len(suffix)}), '([\[*?])', '[\1]', 'g')"
    fallback = literal(exact_path(built_at) + "/")
    return f"case when ends_with({spill}, '{suffix}') then {folder} else {fallback} end"


def _install(built: Path, folder: Path) -> None:
    # Left by a killed process. A live one only loses a file that this one is about to replace.
    for abandoned in folder.glob(f".{CATALOG}.*"):
        abandoned.unlink(missing_ok=True)
    with atomic_write(folder / CATALOG) as incoming:
        shutil.copyfile(built, incoming)
        sync_file(incoming)
    # A client's log of changes to the old file must not be replayed on the new one.
    (folder / f"{CATALOG}.wal").unlink(missing_ok=True)
