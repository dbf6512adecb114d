"""Keeps what is slow to work out about a dbt project in the user's cache folder.

Each file starts with the SHA-256 of the rest, so one that is damaged counts as absent and is made again.
"""

import hashlib
import os
import shutil
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from cuadre.core.digests import folder_digest, value_digest
from cuadre.core.files import atomic_write

_KEPT_SECONDS = 90 * 24 * 3600
_LIBRARIES = ("dbt-core", "dbt-duckdb", "duckdb")


def cache_root() -> Path:
    return Path(os.environ.get("CUADRE_CACHE_DIR") or user_cache_path("cuadre", appauthor=False)).absolute()


class ProjectCache:
    """One that is not `enabled` holds nothing and keeps nothing."""

    def __init__(self, project_dir: Path, enabled: bool = True) -> None:
        code = [folder_digest(Path(__file__).parent, "*.py"), *map(version, _LIBRARIES)]
        # The project's place is in the key because dbt records where the seeds are.
        key = value_digest([str(project_dir), folder_digest(project_dir), code])
        self._folder = cache_root() / "dbt" / key[:24]
        self._enabled = enabled

    def read(self, name: str) -> bytes | None:
        if self._enabled:
            with suppress(OSError):
                seal, _, content = (self._folder / name).read_bytes().partition(b"\n")
                if seal == self._seal(name, content):
                    return content
        return None

    def write(self, name: str, content: bytes) -> None:
        """A cache that cannot be written only costs the work again."""
        if self._enabled:
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
                with atomic_write(self._folder / name) as path:
                    path.write_bytes(self._seal(name, content) + b"\n" + content)
                for entry in self._folder.parent.iterdir():
                    if time.time() - entry.stat().st_mtime > _KEPT_SECONDS:
                        shutil.rmtree(entry)

    def _seal(self, name: str, content: bytes) -> bytes:
        return hashlib.sha256(f"{self._folder.name}/{name}".encode() + content).hexdigest().encode()
