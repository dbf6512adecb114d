"""Finds, names and hashes the files under the user's paths. It reads no table and imports no Polars."""

import os
import time
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

from cuadre.core.digests import file_digest
from cuadre.core.os_errors import reason
from cuadre.core.settings import Settings
from cuadre.core.settings.reading import ReadingSettings
from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.warehouse.store import MARKER

GB = 10**9
_LITTER = {"thumbs.db", "desktop.ini", "__macosx", "__pycache__", "$recycle.bin", "icon\r"}
# A file this large takes longer to write than the clock's tick, and one this old was written in an earlier
# tick. Either way its stamp tells its versions apart, so one process hashes it once.
_REMEMBERED_BYTES = 16_000_000
_REMEMBERED_AGE_NS = 5 * 10**9

Stamp = tuple[int, int, int, int]


@dataclass(frozen=True)
class Source:
    """A file on disk. `name` is relative to the path that the user gave, and unique within a run."""

    name: str
    path: Path
    stamp: Stamp
    is_overrides: bool = False

    @property
    def size_bytes(self) -> int:
        return self.stamp[0]

    def sha256(self) -> str:
        age_ns = time.time_ns() - max(self.stamp[1:3])
        if self.size_bytes >= _REMEMBERED_BYTES or age_ns > _REMEMBERED_AGE_NS:
            return _remembered_sha256(self.path, self.stamp)
        return file_digest(self.path)

    def has_changed(self) -> bool:
        try:
            return _stamp(self.path) != self.stamp
        except OSError:
            return True


def find_sources(
    paths: Sequence[Path], settings: Settings | None = None, overrides: Path | None = None
) -> list[Source]:
    """Every input file once, in the order of their names. Archives are not opened."""
    reading = (settings or Settings()).reading
    faults: list[Fault] = []
    found: dict[Path, tuple[Source, Path]] = {}
    real_folder = cache(Path.resolve)

    def real_path(path: Path) -> Path:
        return path.resolve() if path.is_symlink() else real_folder(path.parent) / path.name

    # Sorted, so that the order of the arguments changes no name.
    for root, given in sorted((Path(os.path.abspath(path)), str(path)) for path in paths):  # noqa: PTH100
        if not root.exists():
            faults.append(Fault(given, Message("no such file or folder")))
        elif _is_warehouse(root):
            faults.append(
                Fault(given, Message("this is a warehouse; keep the inputs and the warehouse in two folders"))
            )
        else:
            folder = root if root.is_dir() else root.parent
            for name, path in _files_under(root, reading, faults):
                if source := _source(name, path, reading, faults):
                    found.setdefault(real_path(path), (source, folder))
    if overrides is not None and (source := _source(Path(overrides).name, Path(overrides), reading, faults)):
        path = Path(overrides).resolve()
        found[path] = (replace(source, is_overrides=True), path.parent)
    if faults:
        raise InputError(faults)
    return sorted(_named_apart(list(found.values())), key=lambda source: source.name)


def is_litter(part: str) -> bool:
    """Hidden files, Office's lock files and what file managers leave behind."""
    return part.startswith((".", "~$")) or part.lower() in _LITTER or part.endswith(":Zone.Identifier")


def portable_name(name: str) -> str:
    """The same text on every system, whatever its locale and its way of storing accents."""
    raw = name.encode("utf-8", "surrogateescape")
    try:
        return unicodedata.normalize("NFC", raw.decode("utf-8"))
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def unreadable(name: str, error: OSError) -> Fault:
    return Fault(name, Message("cannot be read: {reason}", reason=reason(error)))


def too_large(name: str, size_bytes: int, reading: ReadingSettings, setting: str) -> Fault | None:
    if size_bytes <= (limit_gb := getattr(reading, setting)) * GB:
        return None
    problem = Message(
        "{size_gb:,.1f} GB is over the limit of {limit_gb} GB (reading.{setting})",
        size_gb=size_bytes / GB,
        limit_gb=limit_gb,
        setting=setting,
    )
    return Fault(name, problem)


@lru_cache(maxsize=65_536)
def _remembered_sha256(path: Path, stamp: Stamp) -> str:
    return file_digest(path)


def _stamp(path: Path) -> Stamp:
    status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def _is_warehouse(folder: Path) -> bool:
    return os.path.exists(folder / MARKER)  # noqa: PTH110  (a folder that may not be read is named later)


def _files_under(root: Path, reading: ReadingSettings, faults: list[Fault]) -> Iterator[tuple[str, Path]]:
    if root.is_dir():
        yield from _walk(root, "", reading, set(), faults)
    # The shell's `inputs/*` brings litter along, but never a hidden file.
    elif root.name.startswith(".") or not (is_litter(root.name) or reading.ignores(portable_name(root.name))):
        yield root.name, root


def _walk(
    folder: Path, prefix: str, reading: ReadingSettings, seen: set[Path], faults: list[Fault]
) -> Iterator[tuple[str, Path]]:
    if folder.resolve() in seen:
        return
    seen.add(folder.resolve())
    try:
        entries = sorted(folder.iterdir(), key=lambda path: path.name)
    except OSError as error:
        faults.append(unreadable(prefix or folder.name, error))
        return
    for path in entries:
        name = prefix + path.name
        if is_litter(path.name) or reading.ignores(portable_name(name)):
            continue
        if not path.is_dir():
            yield name, path
        elif not _is_warehouse(path):
            yield from _walk(path, f"{name}/", reading, seen, faults)


def _source(name: str, path: Path, reading: ReadingSettings, faults: list[Fault]) -> Source | None:
    try:
        source = Source(portable_name(name), path, _stamp(path))
    except OSError as error:
        faults.append(unreadable(name, error))
        return None
    if not path.is_file():
        faults.append(Fault(source.name, Message("is not a regular file; save it to one first")))
    elif fault := too_large(source.name, source.size_bytes, reading, "max_file_gb"):
        faults.append(fault)
    return source


def _named_apart(found: list[tuple[Source, Path]]) -> Iterator[Source]:
    """Files of one name take their folder's name in front, and then a number."""
    counts = Counter(source.name for source, _ in found)
    taken = {name for name, count in counts.items() if count == 1}
    for source, folder in found:
        name = source.name
        if counts[name] > 1:
            prefix, number = portable_name(folder.name), 1
            while (name := f"{prefix}{f' ({number})' if number > 1 else ''}/{source.name}") in taken:
                number += 1
            taken.add(name)
        yield replace(source, name=name)
