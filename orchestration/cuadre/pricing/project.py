"""What is worked out once for a dbt project, cached per user: parsing takes longer than a small month."""

import json
import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterable
from contextlib import suppress
from copy import copy, deepcopy
from dataclasses import replace
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filelock import FileLock
from platformdirs import user_cache_path

from cuadre.core.digests import folder_digest, value_digest
from cuadre.core.private import private_dir
from cuadre.core.resources import DBT_PROJECT_DIR

if TYPE_CHECKING:
    from dbt.contracts.graph.manifest import Manifest

_FOR_DBT = "manifest.msgpack"
_FOR_DAGSTER = "manifest.json"
_UNUSED_SECONDS = 30 * 24 * 3600
_LIBRARIES = ("dbt-core", "dbt-duckdb", "duckdb")


def dagster_manifest() -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads(_parsed(DBT_PROJECT_DIR, _FOR_DAGSTER))
    return manifest


def dbt_manifest(project_dir: Path = DBT_PROJECT_DIR) -> "Manifest":
    """A fresh copy each time: dbt changes it as it builds."""
    manifest = _decoded(_parsed(project_dir, _FOR_DBT))
    manifest.build_flat_graph()
    return manifest


def manifest_for(project_dir: Path, unique_ids: Iterable[str]) -> "Manifest":
    """Only these nodes are fresh copies, and may be built. That is far quicker than a whole copy."""
    whole = _decoded_once(_parsed(project_dir, _FOR_DBT))
    manifest = copy(whole)
    manifest.nodes = {key: _in_place(node) for key, node in whole.nodes.items()}
    manifest.nodes.update({key: deepcopy(whole.nodes[key]) for key in unique_ids})
    return manifest


def _in_place(node: Any) -> Any:
    """A node that is not to be built needs no parents, and dbt walks every edge before each command."""
    if node.is_ephemeral or not node.depends_on_nodes:
        return node
    placed = copy(node)
    placed.depends_on = replace(node.depends_on, nodes=[])
    return placed


def read_cached(project_dir: Path, name: str) -> bytes | None:
    with suppress(OSError):
        return (_entry(project_dir, _cache_root()) / name).read_bytes()
    return None


def write_cached(project_dir: Path, name: str, content: bytes) -> None:
    """A cache that cannot be written only costs the work again."""
    with suppress(OSError):
        _write_whole(_entry(project_dir, _cache_root()) / name, content)


def _decoded(packed: bytes) -> "Manifest":
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumuro_decoder

    return Manifest.from_msgpack(packed, decoder=extended_mashumuro_decoder)


_decoded_once = lru_cache(maxsize=1)(_decoded)


def _cache_root() -> Path:
    return Path(os.environ.get("CUADRE_CACHE_DIR") or user_cache_path("cuadre", appauthor=False)).absolute()


def _entry(project_dir: Path, root: Path) -> Path:
    # The project's place is in the key because dbt records where the seeds are.
    code = [folder_digest(Path(__file__).parent, "*.py"), *map(version, _LIBRARIES)]
    return root / "dbt" / value_digest([str(project_dir), folder_digest(project_dir), code])[:24]


def _parsed(project_dir: Path, name: str) -> bytes:
    try:
        return _read_or_parse(project_dir, _entry(project_dir, _cache_root()), name)
    except OSError:
        return _read_or_parse(project_dir, _entry(project_dir, private_dir()), name)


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

    from cuadre.pricing.runner import invoke_dbt

    with tempfile.TemporaryDirectory(dir=entry) as temporary:
        folder = Path(temporary)
        manifest = invoke_dbt(["parse"], project_dir, folder).result
        assert isinstance(manifest, Manifest)
        _write_whole(entry / _FOR_DBT, manifest.to_msgpack(extended_mashumaro_encoder))
        manifest.write(str(folder / _FOR_DAGSTER))
        _write_whole(entry / _FOR_DAGSTER, (folder / _FOR_DAGSTER).read_bytes())


def _write_whole(path: Path, content: bytes) -> None:
    """Another process, or a power cut, must never leave half of it to be read."""
    path.parent.mkdir(parents=True, exist_ok=True)
    incoming = path.with_name(uuid.uuid4().hex)
    try:
        with incoming.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        incoming.replace(path)
    finally:
        incoming.unlink(missing_ok=True)


def _forget_unused(root: Path) -> None:
    for entry in root.iterdir():
        with suppress(OSError):
            if time.time() - entry.stat().st_mtime > _UNUSED_SECONDS:
                shutil.rmtree(entry)
