"""Gives this process a temporary folder, which is removed when the process ends."""

import atexit
import shutil
import tempfile
import uuid
from functools import cache
from pathlib import Path


@cache
def private_dir() -> Path:
    atexit.register(remove_private_dir)
    return Path(tempfile.mkdtemp(prefix="cuadre-"))


def private_path(suffix: str) -> Path:
    return private_dir() / f"cuadre_{uuid.uuid4().hex}{suffix}"


def remove_private_dir() -> None:
    if private_dir.cache_info().currsize:
        shutil.rmtree(private_dir(), ignore_errors=True)
        private_dir.cache_clear()
