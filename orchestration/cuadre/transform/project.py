"""The parsed dbt project, cached per user because parsing takes longer than settling a small month."""

import json
import os
import shutil
import tempfile
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filelock import FileLock
from platformdirs import user_cache_path

from cuadre import __version__
from cuadre.digests import folder_digest, value_digest
from cuadre.private import private_dir
from cuadre.resources import DBT_PROJECT_DIR

if TYPE_CHECKING:
    from dbt.contracts.graph.manifest import Manifest

_FOR_DBT = "manifest.msgpack"
_FOR_DAGSTER = "manifest.json"
_UNUSED_SECONDS = 30 * 24 * 3600


def dagster_manifest() -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads(_parsed(DBT_PROJECT_DIR, _FOR_DAGSTER))
    return manifest


def dbt_manifest(project_dir: Path = DBT_PROJECT_DIR) -> "Manifest":
    """A fresh copy each time: dbt changes it as it builds."""
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumuro_decoder

    manifest = Manifest.from_msgpack(_parsed(project_dir, _FOR_DBT), decoder=extended_mashumuro_decoder)
    manifest.build_flat_graph()
    return manifest


def _parsed(project_dir: Path, name: str) -> bytes:
    # The project's place is in the key because dbt records where the seeds are.
    versions = [__version__, version("dbt-core"), version("dbt-duckdb")]
    key = value_digest([str(project_dir), folder_digest(project_dir), versions])[:24]
    try:
        root = Path(os.environ.get("CUADRE_CACHE_DIR") or user_cache_path("cuadre", appauthor=False))
        return _read_or_parse(project_dir, root.absolute() / "dbt" / key, name)
    except OSError:
        return _read_or_parse(project_dir, private_dir() / "dbt" / key, name)


def _read_or_parse(project_dir: Path, entry: Path, name: str) -> bytes:
    if not (entry / name).is_file():
        entry.mkdir(parents=True, exist_ok=True)
        with FileLock(entry / "lock"):
            if not (entry / name).is_file():
                _parse(project_dir, entry)
        _forget_unused(entry.parent)
    with suppress(OSError):
        os.utime(entry)
    return (entry / name).read_bytes()


def _parse(project_dir: Path, entry: Path) -> None:
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumaro_encoder

    from cuadre.transform.runner import invoke_dbt

    with tempfile.TemporaryDirectory(dir=entry) as temporary:
        folder = Path(temporary)
        manifest = invoke_dbt(["parse"], project_dir, folder).result
        assert isinstance(manifest, Manifest)
        (folder / _FOR_DBT).write_bytes(manifest.to_msgpack(extended_mashumaro_encoder))
        manifest.write(str(folder / _FOR_DAGSTER))
        for name in (_FOR_DBT, _FOR_DAGSTER):
            with (folder / name).open("r+b") as file:
                os.fsync(file.fileno())
            (folder / name).replace(entry / name)


def _forget_unused(root: Path) -> None:
    for entry in root.iterdir():
        with suppress(OSError):
            if time.time() - entry.stat().st_mtime > _UNUSED_SECONDS:
                shutil.rmtree(entry)
