"""Reads a warehouse's entries and appends one, whoever else is writing and wherever a writer is killed.

A new run travels inside its entry, and then moves to its own folder. Until it has moved, readers pass over
the entry, and the next writer finishes the move. So no kill leaves a run that is unregistered or lost.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from cuadre.core.files import rename
from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.warehouse.history import PUBLISHED
from cuadre.warehouse.migration import entries_from_folders, migrate
from cuadre.warehouse.register import (
    FORMAT,
    MARKER,
    REGISTER,
    Entry,
    claim_place,
    command_on,
    mark_last,
    read_register,
)
from cuadre.warehouse.workdir import work_dir

CARRIED_RUN = "run"
SET_ASIDE = "removed"


def read_entries(root: Path) -> list[Entry]:
    return arrived(_all_entries(root))


def arrived(entries: list[Entry]) -> list[Entry]:
    return entries[:-1] if entries and _is_on_its_way(entries[-1]) else entries


def append(
    root: Path, propose: Callable[[list[Entry]], Entry | None], carried: Mapping[str, Path] | None = None
) -> list[Entry]:
    """Appends the entry that `propose` makes of the others, if any, and returns them all.

    It is asked again whenever another writer comes first. `carried` are moved into the entry, by name.
    """
    entries = _finished_entries(root)
    if (entry := propose(entries)) is None:
        return entries
    with work_dir(root) as work:
        staged = work / "entry"
        staged.mkdir()
        for name, path in (carried or {}).items():
            rename(path, staged / name)
        while entry is not None:
            if entries and not entries[0].folder.is_dir():
                give_register(entries)
            else:
                entry.write(staged)
                if not (root / MARKER).exists():
                    (root / MARKER).touch()
                if claim_place(staged, entry.folder):
                    _deliver(entry)
                    mark_last(entry, work)
                    return [*entries, entry]
            entries = _finished_entries(root)
            entry = propose(entries)
    return entries


def give_register(entries: list[Entry]) -> None:
    root = entries[0].root
    with work_dir(root) as work:
        migrate(entries, work)
    if not read_register(root):
        raise CuadreError(
            Message(
                "{folder} holds files that are no entries. Move that folder away.", folder=root / REGISTER
            )
        )


def set_aside(folder: Path, root: Path, name: str) -> Path:
    """Cuadre deletes no run. Of two writers that set the same folder aside, the second moves nothing."""
    target = root / SET_ASIDE / name
    if folder.exists():
        with suppress(FileNotFoundError):
            claim_place(folder, target)
    return target


def _all_entries(root: Path) -> list[Entry]:
    if entries := read_register(root):
        return entries
    found = entries_from_folders(root)
    # Another process may have begun the register meanwhile.
    if entries := read_register(root):
        return entries
    if any(entry.facts.get("format") == FORMAT for entry in found):
        raise CuadreError(
            Message(
                "{folder} is missing, and it says which runs count. Restore it from a backup, or "
                "begin a new one from the runs: {command}",
                folder=root / REGISTER,
                command=command_on(root, "mend"),
            )
        )
    return found


def _finished_entries(root: Path) -> list[Entry]:
    entries = _all_entries(root)
    if entries:
        _deliver(entries[-1])
    return entries


def _is_on_its_way(entry: Entry) -> bool:
    return entry.kind == PUBLISHED and (entry.folder / CARRIED_RUN).is_dir()


def _deliver(entry: Entry) -> None:
    if not _is_on_its_way(entry):
        return
    run_id, carried = entry.facts["run_id"], entry.folder / CARRIED_RUN
    target = entry.root / "runs" / str(entry.month) / run_id
    if not claim_place(carried, target):
        # A folder of that name is in the way, which the register does not count.
        set_aside(target, entry.root, f"{entry.name}-{run_id}")
        if not claim_place(carried, target):
            raise CuadreError(
                Message("{folder} is in the way of a new run. Move it out of the warehouse.", folder=target)
            )
