"""Folders in which runs are built. They are inside the warehouse, so that publishing is a rename."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

WORK = ".work"


@contextmanager
def work_dir(warehouse_dir: Path) -> Iterator[Path]:
    """Leaves nothing behind, not even the warehouse's own folder if it was made for this and is empty."""
    root = warehouse_dir / WORK
    made = [root, *(folder for folder in root.parents if not folder.exists())]
    _sweep(root)
    folder = root / uuid.uuid4().hex
    lock = FileLock(folder.with_suffix(".lock"))
    try:
        # A run that is ending may remove the empty root between its creation here and the lock's.
        with suppress(FileNotFoundError):
            lock.acquire()
        if not lock.is_locked:
            lock.acquire()
        folder.mkdir()
        yield folder
    finally:
        lock.release()
        _remove(folder)
        for empty in made:
            with suppress(OSError):
                empty.rmdir()


def _sweep(root: Path) -> None:
    """Removes what killed runs left. The system frees a lock when its process dies."""
    for folder in root.glob("*"):
        if folder.is_dir():
            with suppress(OSError):
                with FileLock(folder.with_suffix(".lock"), timeout=0):
                    pass
                _remove(folder)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        folder.with_suffix(".lock").unlink()
