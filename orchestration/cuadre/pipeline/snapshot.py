"""The user's files as they were when a settlement began, which tells it from any other."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import cuadre
from cuadre.core.digests import folder_digest, value_digest
from cuadre.core.resources import ASSETS_DIR, DBT_PROJECT_DIR
from cuadre.core.settings import Settings
from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.pipeline.request import Request
from cuadre.reading.files.settings_file import load_settings
from cuadre.reading.files.sources import Source, find_sources, unreadable
from cuadre.warehouse.publication import Identity


@dataclass(frozen=True)
class FileSnapshot:
    request: Request
    settings: Settings
    sources: list[Source]
    identity: Identity

    @classmethod
    def of(cls, request: Request) -> "FileSnapshot":
        """Hashes every file, and reads no table."""
        settings = load_settings(request.paths)
        sources = find_sources(request.paths, settings, request.overrides)
        with ThreadPoolExecutor(max_workers=4) as pool:
            files = list(pool.map(_described, sources))
        identity = Identity(
            month=str(request.month),
            input_digest=value_digest(files),
            settings=settings.model_dump(mode="json"),
            forced_edition=request.rules,
            product_version=cuadre.__version__,
            rulebook_digest=rulebook_digest(),
            code_digest=code_digest(),
        )
        return cls(request, settings, sources, identity)

    @property
    def recipe(self) -> str:
        """All that decides a step's outcome, apart from its inputs."""
        libraries = [version(name) for name in ("duckdb", "great-expectations", "polars")]
        return value_digest([vars(self.identity) | {"input_digest": None}, libraries])

    def check_unchanged(self) -> None:
        """Otherwise a run could hold figures that its hashes do not vouch for."""
        now = find_sources(self.request.paths, self.settings, self.request.overrides)
        changed = {source.name for source in set(now) ^ set(self.sources)}
        if not changed and load_settings(self.request.paths) != self.settings:
            changed = {"cuadre.toml"}
        if changed:
            problem = Message("changed while the run was reading; settle again once it is complete")
            raise InputError(Fault(name, problem) for name in sorted(changed))


def rulebook_digest() -> str:
    return value_digest([folder_digest(DBT_PROJECT_DIR), folder_digest(ASSETS_DIR)])


def code_digest() -> str:
    """A checkout changes without its version changing."""
    return folder_digest(Path(cuadre.__file__).parent, "*.py")


def _described(source: Source) -> tuple[str, str, bool]:
    try:
        return source.name, source.sha256(), source.is_overrides
    except OSError as error:
        raise InputError([unreadable(source.name, error)]) from error
