"""Calls dbt in this process, through its Python interface. dbt has global state, so one call at a time."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any, NamedTuple

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.pricing.cache import ProjectCache

_MANIFEST = "manifest.json"
_PARTIAL_PARSE = "partial_parse.msgpack"


class ParsedProject(NamedTuple):
    manifest: Any
    manifest_json: bytes


# dbt changes a manifest as it builds, so each serves one build.
_parsed_ahead: dict[tuple[Path, bool], ParsedProject] = {}


def parse_ahead(use_cache: bool = True) -> bytes:
    """Gives manifest.json, and leaves the project parsed for the next build of this process."""
    parsed = _parsed_ahead[DBT_PROJECT_DIR, use_cache] = parse_project(DBT_PROJECT_DIR, use_cache)
    return parsed.manifest_json


def project_manifest(parse: Callable[[], bytes] = parse_ahead) -> bytes:
    return ProjectCache(DBT_PROJECT_DIR).read(_MANIFEST) or parse()


def parse_project(project_dir: Path, use_cache: bool) -> ParsedProject:
    """`dbt parse`, which is partial if the cache has the files of an earlier one."""
    if ahead := _parsed_ahead.pop((project_dir, use_cache), None):
        return ahead
    cache = ProjectCache(project_dir, use_cache)
    with tempfile.TemporaryDirectory(prefix="cuadre-") as folder:
        target = Path(folder, "target")
        if (state := cache.read(_PARTIAL_PARSE)) and (manifest_json := cache.read(_MANIFEST)):
            target.mkdir()
            (target / _PARTIAL_PARSE).write_bytes(state)
            manifest = invoke_dbt(["parse", "--no-write-json"], project_dir, Path(folder))
            return ParsedProject(manifest, manifest_json)
        manifest = invoke_dbt(["parse"], project_dir, Path(folder))
        for name in (_PARTIAL_PARSE, _MANIFEST):
            cache.write(name, (target / name).read_bytes())
        return ParsedProject(manifest, (target / _MANIFEST).read_bytes())


def invoke_dbt(arguments: Sequence[str], project_dir: Path, folder: Path, manifest: Any = None) -> Any:
    """Gives the command's result. dbt works in `folder`, and writes nowhere else."""
    from dbt.cli.main import dbtRunner

    flags = [
        *("--project-dir", str(project_dir), "--profiles-dir", str(project_dir)),
        *("--target-path", str(folder / "target"), "--log-path", str(folder / "logs")),
        *("--log-level", "none", "--log-level-file", "none"),
        *("--no-send-anonymous-usage-stats", "--no-version-check"),
    ]
    with chdir(folder):
        outcome = dbtRunner(manifest).invoke([*arguments, *flags])
    if outcome.exception is not None:
        raise CuadreError(Message("dbt failed:") + f" {outcome.exception}") from outcome.exception
    return outcome.result
