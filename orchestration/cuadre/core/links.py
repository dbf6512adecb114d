"""Hard-links a file, so that runs share it on disk while each folder stays whole."""

import shutil
from pathlib import Path


def link_or_copy(source: Path, target: Path) -> None:
    """Copies where the file system has no hard links. `target` must not exist."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(source)
    except FileExistsError:
        raise
    except OSError:
        shutil.copyfile(source, target)
