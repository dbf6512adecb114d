"""Writes a user's file or folder so that it appears whole, and replaces nothing unasked."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from cuadre.errors import UsageError


def refuse_existing(target: Path, overwrite: bool) -> None:
    if target.is_file() and not overwrite:
        raise UsageError(f"{target} exists: choose another name, or add --overwrite")


@contextmanager
def staged(target: Path, overwrite: bool) -> Iterator[Path]:
    """A scratch path to write a file or a folder of files to. It is moved to `target` on success."""
    refuse_existing(target, overwrite)
    place = target.resolve()
    try:
        place.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".cuadre-", dir=place.parent) as scratch:
            draft = Path(scratch) / "draft"
            yield draft
            _move(draft, target, overwrite)
    except OSError as error:
        raise UsageError(f"cannot write {target}: {error.strerror or error}") from error
    except duckdb.IOException as error:
        raise UsageError(f"cannot write {target}: {error}") from error


def _move(draft: Path, target: Path, overwrite: bool) -> None:
    if draft.is_file():
        draft.replace(target)
        return
    files = sorted(draft.iterdir())
    for file in files:
        refuse_existing(target / file.name, overwrite)
    target.mkdir(exist_ok=True)
    for file in files:
        file.replace(target / file.name)
