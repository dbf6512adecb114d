"""Dagster's records of a warehouse's settlements.

They are SQLite files, which hosts cannot share, so they are in the user's cache and not in the warehouse.
"""

import json
import shutil
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg
from filelock import FileLock
from sqlalchemy.exc import DatabaseError

from cuadre.core.digests import value_digest
from cuadre.core.files import atomic_write
from cuadre.core.private import private_dir
from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.pricing.cache import cache_root

_SETTINGS = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},
    # One month can take all the memory that it is allowed.
    "concurrency": {"runs": {"max_concurrent_runs": 1}},
    # The stages print nothing, and capturing that would take four processes a step.
    "compute_logs": {
        "module": "dagster.core.storage.noop_compute_log_manager",
        "class": "NoOpComputeLogManager",
    },
}


def dagster_home(warehouse: Path) -> Path:
    """The host is in its name, because a home folder may be shared too."""
    name = value_digest([socket.gethostname(), str(warehouse.resolve())])[:24]
    try:
        return _with_settings(cache_root() / "dagster" / name)
    except OSError:
        return _with_settings(private_dir() / name)


@contextmanager
def open_instance(home: Path) -> Iterator[dg.DagsterInstance]:
    try:
        with _opened(home) as instance:
            yield instance
    except DatabaseError as error:
        raise CuadreError(
            Message(
                "Dagster cannot keep its records in {folder} ({error}). Free some room there, delete that "
                "folder, or name another cache with CUADRE_CACHE_DIR.",
                folder=home,
                error=error.orig,
            )
        ) from error


def _opened(home: Path) -> dg.DagsterInstance:
    """Damaged records are started afresh: the warehouse needs none of them."""
    with FileLock(home / "opening.lock"):  # two settlements must not create the tables at once
        try:
            return dg.DagsterInstance.local_temp(str(home))
        except DatabaseError as error:
            if type(error) is not DatabaseError:  # SQLite's other faults, such as a full disk, are subclasses
                raise
            for folder in filter(Path.is_dir, home.iterdir()):
                shutil.rmtree(folder)
            return dg.DagsterInstance.local_temp(str(home))


def _with_settings(home: Path) -> Path:
    home.mkdir(parents=True, exist_ok=True)
    with atomic_write(home / "dagster.yaml") as path:
        path.write_text(json.dumps(_SETTINGS, indent=2), encoding="utf-8")  # JSON is YAML too
    return home
