"""Checks a whole warehouse against its register, mends the register, and removes a run."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from cuadre.core.progress import progress
from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message
from cuadre.warehouse.company import refuse_stranger, units_in
from cuadre.warehouse.entering import append, arrived, give_register, read_entries, set_aside
from cuadre.warehouse.history import REMOVED, runs_of
from cuadre.warehouse.migration import adoption, entries_from_folders, found_run, run_folders
from cuadre.warehouse.register import (
    MENDED,
    Entry,
    claim_place,
    command_on,
    mark_last,
    next_entry,
    register_damage,
    scan_register,
)
from cuadre.warehouse.run import Run
from cuadre.warehouse.store import Warehouse
from cuadre.warehouse.workdir import work_dir


def warehouse_faults(warehouse: Warehouse) -> Iterator[Message]:
    """Every fault, in words and with its remedy. It hashes every file, and writes nothing."""
    root = warehouse.path
    # Listed before the register is read, so that a run which is being published is in both or in neither.
    folders = run_folders(root)
    entries, faults = scan_register(root)
    yield from (register_damage(root, number, fault) for number, fault in faults.items())
    entries = arrived(entries) if entries or faults else read_entries(root)
    yield from (notice for entry in entries for name in entry.files if (notice := entry.damage(name)))
    runs = runs_of(entries)
    for folder in sorted(set(folders) - {run.path for run in runs}):
        yield Message(
            "Run {run} of {month} is not registered, so no view counts it. Move {folder} out of the "
            "warehouse, or register it: {command}",
            run=folder.name,
            month=folder.parent.name,
            folder=folder,
            command=command_on(root, "mend"),
        )
    with progress(Message("Checking the hashes"), len(runs), Message("runs")) as advance:
        for run in runs:
            if damage := run.damage(hashes=True):
                yield run.damage_notice(damage)
            advance(1)


def shared_damage(run: Run) -> list[Message]:
    """Runs of a month share the files that they have in common, and so any damage to those."""
    changed = [name for name in run.damaged_files(hashes=True) if (run.path / name).exists()]
    return [
        Message("{file} is shared with run {run}, which is damaged too", file=name, run=other.run_id)
        for other in Warehouse(run.path.parents[2]).runs(run.month)
        for name in changed
        if other != run and (other.path / name).exists() and (other.path / name).samefile(run.path / name)
    ]


def mend(warehouse: Warehouse) -> list[Entry]:
    """Puts an entry that says so in the place of each lost one, and registers the runs that have none.

    Returns the entries that it wrote.
    """
    root = warehouse.path
    sound, faults = scan_register(root)
    if not (sound or faults) and (found := entries_from_folders(root)):
        give_register(found)
    entries = sound
    for number, fault in faults.items():
        before = sorted((entry for entry in entries if entry.number < number), key=lambda entry: entry.number)
        entry = next_entry(root, before, MENDED, None, {"lost_entry": fault})
        with work_dir(root) as work:
            entry.write(work / "entry")
            set_aside(entry.folder, root, f"{entry.name}-entry-{entry.sha256[:12]}")
            claim_place(work / "entry", entry.folder)
            mark_last(entry, work)
        entries = [*entries, entry]
    for folder in sorted(set(run_folders(root)) - {run.path for run in warehouse.runs()}):
        append(root, partial(_adoption, folder))
    warehouse.refresh()
    known = {entry.sha256 for entry in sound}
    return [entry for entry in warehouse.entries() if entry.sha256 not in known]


def remove_run(warehouse: Warehouse, run: Run, reason: str | None) -> Path | None:
    """Returns where its folder now is, unless that was lost."""

    def propose(entries: list[Entry]) -> Entry:
        if run not in runs_of(entries, run.month):
            raise UsageError(
                Message("Run {run} of {month} has been removed already.", run=run.run_id, month=run.month)
            )
        return next_entry(
            warehouse.path, entries, REMOVED, run.month, {"run_id": run.run_id, "reason": reason}
        )

    entry = append(warehouse.path, propose)[-1]
    kept = set_aside(run.path, warehouse.path, f"{entry.name}-{run.run_id}")
    warehouse.refresh()
    return kept if kept.exists() else None


def _adoption(folder: Path, entries: list[Entry]) -> Entry | None:
    runs = runs_of(entries)
    if any(run.path == folder for run in runs):
        return None
    settled_at, facts = found_run(folder)
    if damage := Run(folder, facts, settled_at).damage(hashes=True):
        raise CuadreError(
            Message(
                "{folder} is damaged: {damage}. Restore it, or move it out of the warehouse.",
                folder=folder,
                damage=damage[0],
            )
        )
    try:
        refuse_stranger(runs, facts["month"], units_in(folder))
    except UsageError as error:
        advice = Message("{folder} cannot be registered, so move it out of the warehouse.", folder=folder)
        raise UsageError(advice + " " + error.message) from None
    return adoption(folder.parents[2], entries, settled_at, facts)
