"""Writes a user's file or folder so that it appears whole, and replaces nothing unasked."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from cuadre.core.files import rename, scratch_beside
from cuadre.core.os_errors import reason
from cuadre.errors import UsageError
from cuadre.messages import Message


def refuse_existing(target: Path, overwrite: bool) -> None:
    if target.is_file() and not overwrite:
        raise UsageError(Message("{path} exists: choose another name, or add --overwrite", path=target))


@contextmanager
def staged(target: Path, overwrite: bool) -> Iterator[Path]:
    """A scratch path to write a file or a folder of files to. It is moved to `target` on success."""
    refuse_existing(target, overwrite)
    try:
        with scratch_beside(target.resolve().parent / "cuadre") as scratch:
            scratch.mkdir(parents=True)
            yield scratch / "draft"
            _move(scratch / "draft", target, overwrite)
    except (OSError, duckdb.IOException) as error:
        cause = reason(error) if isinstance(error, OSError) else error
        raise UsageError(Message("cannot write {path}: {cause}", path=target, cause=cause)) from error


def _move(draft: Path, target: Path, overwrite: bool) -> None:
    if draft.is_file():
        rename(draft, target)
        return
    files = sorted(draft.iterdir())
    for file in files:
        refuse_existing(target / file.name, overwrite)
    target.mkdir(exist_ok=True)
    for file in files:
        rename(file, target / file.name)
