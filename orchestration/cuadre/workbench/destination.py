"""Writes a user's file or folder so that it appears whole, and replaces nothing unasked."""

import shutil
import uuid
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
    # On Windows, a file made in a TemporaryDirectory keeps that folder's owner-only permissions.
    scratch = place.parent / f".cuadre-{uuid.uuid4().hex[:12]}"
    try:
        scratch.mkdir(parents=True)
        yield scratch / "draft"
        _move(scratch / "draft", target, overwrite)
    except OSError as error:
        raise UsageError(f"cannot write {target}: {error.strerror or error}") from error
    except duckdb.IOException as error:
        raise UsageError(f"cannot write {target}: {error}") from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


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
