"""Makes a file or a folder appear whole: it is written under a hidden name, and then renamed."""

import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Short, because Windows also refuses for as long as a user has the target open.
_PAUSES_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.8)


def rename(source: Path, target: Path) -> None:
    """Replaces a file at `target`. Waits out a refusal: on Windows, a virus scanner holds a new file open."""
    for pause_seconds in _PAUSES_SECONDS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause_seconds)
    source.replace(target)


@contextmanager
def scratch_beside(target: Path) -> Iterator[Path]:
    """A free path `.<name>.<random>` next to `target`. Whatever is left there is removed."""
    # Not from `tempfile`, whose owner-only permissions would outlast the rename.
    scratch = target.with_name(f".{target.name}.{uuid.uuid4().hex[:12]}")
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def atomic_write(target: Path) -> Iterator[Path]:
    """A path at which to make a file or a folder. It becomes `target` if the block ends without an error."""
    with scratch_beside(target) as scratch:
        yield scratch
        rename(scratch, target)
