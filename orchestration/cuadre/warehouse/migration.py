"""Gives a register to a warehouse of formats 1 to 3, whose runs are known only by their folders."""

import json
import re
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from cuadre.core.os_errors import reason
from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.warehouse.durable import sync_tree
from cuadre.warehouse.history import ADOPTED, facts_of, later_run, runs_of
from cuadre.warehouse.register import FORMAT, REGISTER, Entry, claim_place, mark_last, next_entry
from cuadre.warehouse.run import MANIFEST

_RUN_FOLDER = re.compile(r"[0-9]{4}-[0-9]{2}/[0-9a-f]{12}")
# Earlier releases know nothing of the register, and look only for runs. This one's format stops them.
_GUARD = "0000-00/000000000000"
_NOTES = "*.again-????????T????????????"


def run_folders(root: Path) -> list[Path]:
    named = {f"{path.parent.name}/{path.name}": path for path in sorted(root.glob("runs/*/*"))}
    return [path for name, path in named.items() if _RUN_FOLDER.fullmatch(name) and name != _GUARD]


def found_run(folder: Path) -> tuple[datetime, dict[str, Any]]:
    """When the run in a folder was last settled, and its facts."""
    try:
        facts = facts_of(folder)
        if (facts["month"], facts["run_id"]) != (folder.parent.name, folder.name):
            raise _damaged_manifest(folder, Message("it describes another run"))
        # A note says that the run came back. One older than the run is of an earlier run with its id.
        notes = [note for note in folder.parent.glob(_NOTES) if note.stem == folder.name]
        times = [datetime.strptime(note.suffix, ".again-%Y%m%dT%H%M%S%f") for note in notes]
        return max([datetime.fromisoformat(facts["created_at"]), *times]), facts
    except (OSError, ValueError, KeyError, TypeError) as error:
        cause = reason(error) if isinstance(error, OSError) else error
        raise _damaged_manifest(folder, cause) from error


def _damaged_manifest(folder: Path, cause: object) -> CuadreError:
    return CuadreError(
        Message(
            "{path} is damaged ({cause}). Restore the run's folder from a backup, or move "
            "it out of the warehouse.",
            path=folder / MANIFEST,
            cause=cause,
        )
    )


def adoption(root: Path, entries: list[Entry], settled_at: datetime, facts: dict[str, Any]) -> Entry:
    behind = later_run(runs_of(entries, facts["month"]), facts, settled_at)
    return next_entry(root, entries, ADOPTED, facts["month"], facts | {"behind": behind}, at=settled_at)


def entries_from_folders(root: Path) -> list[Entry]:
    """The register that the warehouse would be given. Nothing is written."""
    found, unknown = [], []
    for folder in run_folders(root):
        try:
            found.append(found_run(folder))
        except CuadreError:
            unknown.append(folder)
    entries: list[Entry] = []
    for settled_at, facts in sorted(found, key=lambda run: (run[0], run[1]["run_id"])):
        entries.append(adoption(root, entries, settled_at, facts))
    # Nothing says that a run with a broken manifest is not the latest, so no other takes its place.
    for folder in unknown:
        blank = dict.fromkeys(
            ["label", "what_if", "provisional", "manifest_sha256", "settlement_run", "demo"]
        )
        facts = blank | {"run_id": folder.name, "month": folder.parent.name, "what_if": False}
        at = entries[-1].at if entries else datetime.fromtimestamp(folder.stat().st_mtime)
        entries.append(next_entry(root, entries, ADOPTED, folder.parent.name, facts, at=at))
    return entries


def migrate(entries: list[Entry], work: Path) -> None:
    """Writes the entries that `entries_from_folders` gave. They all appear by one rename."""
    root = entries[0].root
    for run in runs_of(entries):
        # A manifest that is restored later would not fit the entry.
        if run.facts["manifest_sha256"] is None:
            found_run(run.path)
            return
    guard = work / "guard"
    guard.mkdir(exist_ok=True)
    note = {"format": FORMAT, "note": "This is no run. It keeps earlier releases of Cuadre from misreading."}
    (guard / MANIFEST).write_text(json.dumps(note) + "\n", encoding="utf-8")
    sync_tree(guard)
    claim_place(guard, root / "runs" / _GUARD)
    for entry in entries:
        entry.write(work / REGISTER / entry.name)
    sync_tree(work / REGISTER)
    if claim_place(work / REGISTER, root / REGISTER):
        mark_last(entries[-1], work)
        for path in root.glob(f"runs/*/{_NOTES}"):
            with suppress(OSError):
                path.unlink()
