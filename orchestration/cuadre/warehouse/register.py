"""The register on disk: numbered entries that never change, each chained to the last by its hash.

An entry is a folder, and appears by one rename. No file system renames a folder over another that has files,
so of two writers only one gets a number. That needs no lock, and holds between hosts.
"""

import json
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any

from cuadre.core.digests import file_digest, value_digest
from cuadre.core.files import rename
from cuadre.core.output import command_line
from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message
from cuadre.warehouse.durable import sync_file, sync_folder, sync_tree

FORMAT = 4
REGISTER = "register"
ENTRY = "entry.json"
# It also names the last entry. Being outside the register, it shows when the register's end is cut off.
MARKER = ".cuadre-warehouse"
# Stands in the place of an entry that was lost, so the next entry is not chained to it.
MENDED = "mended"
# What befell a lost entry, as the one in its place records it.
_MISSING, _CHANGED, _REPLACED = "is missing", "has changed", "has been replaced"
_NUMBER = re.compile("[0-9]{6}")


@dataclass(frozen=True)
class Entry:
    """`at` is in UTC. `files` has the SHA-256 of each Parquet file that the entry holds, by name."""

    root: Path = field(repr=False, compare=False)
    number: int
    kind: str
    month: str | None
    at: datetime
    facts: dict[str, Any]
    files: dict[str, str]
    previous: str | None
    sha256: str

    @property
    def name(self) -> str:
        return f"{self.number:06d}"

    @property
    def folder(self) -> Path:
        return entry_folder(self.root, self.number)

    def file(self, name: str) -> Path:
        if damage := self.damage(name):
            raise CuadreError(damage)
        return self.folder / f"{name}.parquet"

    def damage(self, name: str) -> Message | None:
        path = self.folder / f"{name}.parquet"
        with suppress(OSError):
            if file_digest(path) == self.files[name]:
                return None
        return Message(
            "{path}, of {month}, is missing or has changed. Restore it from a backup.",
            path=path,
            month=self.month,
        )

    def content(self) -> dict[str, Any]:
        """All that the hash covers."""
        hashed = {name: value for name, value in vars(self).items() if name not in ("root", "sha256")}
        return {"format": FORMAT, **hashed, "at": self.at.isoformat()}

    def write(self, folder: Path) -> None:
        text = json.dumps(self.content() | {"sha256": self.sha256}, indent=1)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / ENTRY).write_text(text + "\n", encoding="utf-8", newline="\n")
        sync_tree(folder)


def entry_folder(root: Path, number: int) -> Path:
    return root / REGISTER / f"{number:06d}"


def next_entry(
    root: Path,
    entries: Sequence[Entry],
    kind: str,
    month: str | None,
    facts: Mapping[str, Any],
    files: Mapping[str, str] | None = None,
    at: datetime | None = None,
) -> Entry:
    """The entry that would follow `entries`. Nothing is written."""
    number, previous = (entries[-1].number + 1, entries[-1].sha256) if entries else (1, None)
    as_read = json.loads(json.dumps(facts))
    entry = Entry(
        root, number, kind, month, at or next_instant(entries), as_read, dict(files or {}), previous, ""
    )
    return replace(entry, sha256=value_digest(entry.content()))


def next_instant(entries: Sequence[Entry]) -> datetime:
    """Now, but after the last entry even if this machine's clock is behind."""
    now = datetime.now(UTC).replace(tzinfo=None)
    return max(now, entries[-1].at + timedelta(microseconds=1)) if entries else now


def scan_register(root: Path) -> tuple[list[Entry], dict[int, str]]:
    """The sound entries, and what is wrong with each of the others."""
    # The mark is read first because it is written last.
    marked, marked_digest = _mark(root)
    entries, faults = {}, {}
    for number in range(1, max([marked, *_numbers(root)]) + 1):
        try:
            entries[number] = _load(root, number)
        except FileNotFoundError:
            faults[number] = _MISSING
        except (ValueError, KeyError, TypeError, AttributeError):
            faults[number] = _CHANGED
    vouched = [(entry.number - 1, entry.previous) for entry in entries.values() if entry.kind != MENDED]
    for number, digest in [*vouched, (marked, marked_digest)]:
        if number in entries and entries[number].sha256 != digest and entries[number].kind != MENDED:
            faults[number] = _REPLACED
    return [entry for entry in entries.values() if entry.number not in faults], dict(sorted(faults.items()))


def read_register(root: Path) -> list[Entry]:
    entries, faults = scan_register(root)
    if faults:
        raise CuadreError(register_damage(root, *next(iter(faults.items()))))
    return entries


def register_damage(root: Path, number: int, fault: str) -> Message:
    worded = {
        _MISSING: Message("entry {number} is missing", number=number),
        _CHANGED: Message("entry {number} has changed", number=number),
        _REPLACED: Message("entry {number} has been replaced", number=number),
    }
    return Message(
        "The register is damaged: {fault}. Restore {folder} from a backup, or go on without it: {command}",
        fault=worded[fault],
        folder=entry_folder(root, number),
        command=command_on(root, "mend"),
    )


def claim_place(staged: Path, target: Path) -> bool:
    """Renames a folder, unless another writer has taken the name."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        rename(staged, target)
    except OSError:
        if not target.is_dir():
            raise
    sync_folder(target.parent)
    sync_folder(target.parent.parent)
    # Over a network, a rename that worked may still report an error.
    return not staged.exists()


def mark_last(entry: Entry, work: Path) -> None:
    """If this fails, the mark names an earlier entry until the next one is written."""
    with suppress(OSError):
        (work / MARKER).write_text(f"{entry.number} {entry.sha256}\n", encoding="utf-8", newline="\n")
        sync_file(work / MARKER)
        if _mark(entry.root)[0] <= entry.number:
            rename(work / MARKER, entry.root / MARKER)


def refuse_newer(path: Path | str, written_format: int) -> None:
    if written_format > FORMAT:
        raise UsageError(
            Message(
                "{path} has warehouse format {found}, and this version of Cuadre reads up to format "
                "{newest}. Upgrade Cuadre to use this warehouse.",
                path=path,
                found=written_format,
                newest=FORMAT,
            )
        )


def command_on(root: Path, *arguments: object) -> str:
    default = Path("warehouse")
    return command_line(*arguments, warehouse=default if root == default.resolve() else root)


def _load(root: Path, number: int) -> Entry:
    # A text, because thousands of Path objects take longer to make than their files to read.
    path = f"{root}/{REGISTER}/{number:06d}/{ENTRY}"
    stat = os.stat(path)  # noqa: PTH116
    return _checked(root, number, path, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)


@lru_cache(maxsize=2**16)
def _checked(root: Path, number: int, path: str, *state: int) -> Entry:
    """A process reads and hashes an entry again only if its file has been touched."""
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123
        content = json.loads(file.read())
    digest = content.pop("sha256")
    if value_digest(content) != digest or content["number"] != number:
        raise ValueError("it does not fit its hash or its place")
    refuse_newer(path.removesuffix(f"/{ENTRY}"), content.pop("format"))
    return Entry(root, **content | {"at": datetime.fromisoformat(content["at"])}, sha256=digest)


def _numbers(root: Path) -> list[int]:
    with suppress(FileNotFoundError, NotADirectoryError):
        return [int(item.name) for item in os.scandir(root / REGISTER) if _NUMBER.fullmatch(item.name)]
    return []


def _mark(root: Path) -> tuple[int, str | None]:
    """The file is empty in a warehouse of an earlier format, and a copy may lack it."""
    with suppress(FileNotFoundError, NotADirectoryError):
        if match := re.match(rb"([0-9]{1,6}) ([0-9a-f]{64})", (root / MARKER).read_bytes()):
            return int(match[1]), match[2].decode()
    return 0, None
