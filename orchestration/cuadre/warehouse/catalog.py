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
from cuadre.errors import CuadreError
from cuadre.warehouse.durable import sync_file
from cuadre.warehouse.entering import read_entries
from cuadre.warehouse.history import runs_of
from cuadre.warehouse.register import Entry
from cuadre.warehouse.run import MANIFEST, Run, latest_of, table_of
from cuadre.warehouse.stored_views import Damage
from cuadre.warehouse.views import connect_in_memory, create_views, describe_views, in_utc

CATALOG = "cuadre.duckdb"


def open_catalog(
    folder: Path, suspect: Callable[[list[Entry], list[Run]], set[str]]
) -> duckdb.DuckDBPyConnection:
    """Rebuilds the file first if it is missing, damaged, out of date or from another place.

    Checking every run would take too long. Those that `suspect` names are checked, and those that the file
    has as damaged. The views fail for whatever is found damaged, and say why.
    """
    entries = read_entries(folder)
    runs = runs_of(entries)
    suspects = suspect(entries, runs) | {run.run_id for run in runs if not (run.path / MANIFEST).exists()}
    copy = private_path(".duckdb")
    with suppress(OSError, duckdb.Error):
        shutil.copyfile(folder / CATALOG, copy)
        connection = _open(copy)
        fingerprint, listed = connection.execute("select stored.fingerprint(), stored.damaged()").fetchall()[
            0
        ]
        suspects |= set(listed.split())
        if fingerprint == _fingerprint(folder, entries, _damage(entries, runs, suspects)):
            return connection
        connection.close()
    while True:
        built, whole = _build(folder, entries, runs, _damage(entries, runs, suspects))
        if not whole and (unchecked := {run.run_id for run in runs} - suspects):
            suspects |= unchecked
            continue
        # A folder that cannot be written, or a file that Windows holds open, only costs a rebuild next time.
        with suppress(OSError):
            _install(built, folder)
        # Another process may have published, and installed its newer file, in the meantime.
        shown, entries = entries, read_entries(folder)
        if shown[-1:] == entries[-1:]:
            return _open(built)
        runs = runs_of(entries)
        suspects |= suspect(entries, runs)


def _open(path: Path) -> duckdb.DuckDBPyConnection:
    connection = in_utc(duckdb.connect(path, read_only=True, config={**OFFLINE}))
    # The open file needs no name. Windows keeps it until this process ends.
    with suppress(OSError):
        path.unlink()
    return connection


def _damage(entries: list[Entry], runs: list[Run], suspects: set[str]) -> dict[str, Damage]:
    """By the run's id, or by the name of the entry's folder."""
    damage = {}
    for run in runs:
        if run.run_id in suspects and (files := run.damaged_files()):
            tables = None if MANIFEST in files else sorted(set(map(table_of, files)))
            damage[run.run_id] = Damage(run.damage_notice(files.values()), tables)
    for entry in (entry for entry in entries if entry.files and entry.name in suspects):
        if notices := {name: notice for name in entry.files if (notice := entry.damage(name))}:
            damage[entry.name] = Damage(" ".join(notices.values()), list(notices))
    return damage


def _fingerprint(folder: Path, entries: list[Entry], damage: dict[str, Damage]) -> str:
    hashes = [entry.sha256 for entry in entries]
    return value_digest([str(folder), hashes, damage, folder_digest(SQL_DIR), __version__])


def _build(
    folder: Path, entries: list[Entry], runs: list[Run], damage: dict[str, Damage]
) -> tuple[Path, bool]:
    path = private_path(".duckdb")
    latest_ids = {run.run_id for run in latest_of(runs).values()}
    with connect_in_memory() as connection:
        options = "storage_version 'v1.0.0', recovery_mode 'no_wal_writes'"
        connection.execute(f"attach {literal(path)} as built ({options}); use built")
        try:
            whole = create_views(connection, runs, latest_ids, None, entries, damage, _warehouse_dir(folder))
        except CuadreError:  # a manifest that has not been checked yet
            return path, False
        describe_views(connection)
        # With a broken view it never counts as up to date.
        fingerprint = _fingerprint(folder, entries, damage) if whole else None
        connection.execute(f"create macro stored.fingerprint() as {literal(fingerprint)}")
        connection.execute(f"create macro stored.damaged() as {literal(' '.join(damage))}")
        connection.execute("checkpoint built")
    return path, whole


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
