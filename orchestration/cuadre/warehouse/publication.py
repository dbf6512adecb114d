"""Turns a finished run folder into a published run, with its entry in the register."""

import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from cuadre.core.digests import file_digests, value_digest
from cuadre.core.files import atomic_write
from cuadre.core.footers import count_rows
from cuadre.core.links import link_or_copy
from cuadre.core.sqltext import read_parquet
from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.warehouse.company import refuse_stranger, units_in
from cuadre.warehouse.entering import CARRIED_RUN, append
from cuadre.warehouse.history import PUBLISHED, RESTORED, facts_of, later_run, runs_of
from cuadre.warehouse.register import FORMAT, Entry, next_entry, next_instant
from cuadre.warehouse.run import MANIFEST, Run, parquet_files, table_of
from cuadre.warehouse.store import Warehouse
from cuadre.warehouse.views import connect_in_memory

# Looking through more of a month's runs would make each settlement slower than the last.
_RECENT_RUNS = 5


@dataclass(frozen=True)
class Identity:
    """All that decides a run's figures. Equal identities and labels give the same run."""

    month: str
    input_digest: str
    settings: dict[str, Any]
    forced_edition: str | None
    product_version: str
    rulebook_digest: str
    code_digest: str

    @property
    def digest(self) -> str:
        return value_digest(asdict(self))

    def run_id(self, label: str | None) -> str:
        return value_digest([self.digest, label])[:12]


def same_run(runs: list[Run], identity: Identity, label: str | None) -> Run | None:
    """The last run of this settlement that has the label. With no label asked for, any will do.

    A run whose folder is gone does not count, so settling its inputs publishes it anew.
    """
    digest = identity.digest
    same = [run for run in runs if run.facts.get("settlement_digest") == digest and run.path.is_dir()]
    return next((run for run in reversed(same) if label in (None, run.label)), None)


def recent_runs(runs: list[Run]) -> list[Run]:
    """Those of a month's runs that a new one may take files from, the last first. Check each file taken."""
    recent = sorted(runs, key=lambda run: run.settled_at, reverse=True)[:_RECENT_RUNS]
    return [run for run in recent if not run.damage(tables=[])]


def publish(
    warehouse: Warehouse, run_dir: Path, identity: Identity, label: str | None, facts: dict[str, Any]
) -> Run:
    """`run_dir` must be on the warehouse's file system. `facts` are further entries of the manifest."""
    entries = warehouse.entries()
    runs = runs_of(entries, identity.month)
    if same := same_run(runs, identity, label):
        return bring_back(warehouse, same)
    manifest = {
        "format": FORMAT,
        "run_id": identity.run_id(label),
        "label": label,
        **asdict(identity),
        "settlement_digest": identity.digest,
        "scope": identity.settings["scope"],
        **facts,
        "tables": describe_tables(run_dir),
        "files": _describe_files(run_dir),
    }
    _share_equal_files(run_dir, manifest["files"], recent_runs(runs))
    return _commit(warehouse, run_dir, manifest, next_instant(entries))


def publish_relabelled(
    warehouse: Warehouse, run: Run, run_dir: Path, identity: Identity, label: str | None
) -> Run:
    """The same figures under another label: a run of its own, which shares the files where it can."""
    run.refuse_damaged(hashes=True)
    for name in run.manifest["files"]:
        link_or_copy(run.path / name, run_dir / name)
    renamed = {"format": FORMAT, "run_id": identity.run_id(label), "month": identity.month, "label": label}
    at = next_instant(warehouse.entries())
    return _commit(warehouse, run_dir, run.manifest | renamed, at, run.settlement_run)


def bring_back(warehouse: Warehouse, run: Run) -> Run:
    """Makes an earlier run its month's latest again, unless a later run of Red Eléctrica stands."""
    run.refuse_damaged()

    def propose(entries: list[Entry]) -> Entry | None:
        runs = runs_of(entries, run.month)
        if run not in runs:
            raise CuadreError(
                Message(
                    "Run {run} of {month} has just been removed. Settle it again.",
                    run=run.run_id,
                    month=run.month,
                )
            )
        behind = later_run(runs, run.facts)
        following = next((other.run_id for other in runs[runs.index(run) + 1 :] if not other.what_if), None)
        if run.what_if or following == behind:
            return None
        refuse_stranger(runs_of(entries), run.month, units_in(run.path))
        facts = {"run_id": run.run_id, "behind": behind}
        return next_entry(warehouse.path, entries, RESTORED, run.month, facts)

    return next(other for other in runs_of(append(warehouse.path, propose), run.month) if other == run)


def describe_tables(run_dir: Path) -> dict[str, Any]:
    paths = defaultdict(list)
    for name, path in parquet_files(run_dir).items():
        if not name.startswith("steps/"):  # kept for later runs to reuse, and not for queries
            paths[table_of(name)].append(path)
    tables = {}
    with connect_in_memory() as connection:
        for table, parts in paths.items():
            rows = connection.sql(f"from {read_parquet(parts)}")
            columns = dict(zip(rows.columns, map(str, rows.types), strict=True))
            tables[table] = {"rows": count_rows(parts), "columns": columns}
    return tables


def _describe_files(run_dir: Path) -> dict[str, Any]:
    paths = parquet_files(run_dir)
    return {
        name: {"sha256": digest, "size_bytes": path.stat().st_size}
        for (name, path), digest in zip(paths.items(), file_digests(paths.values()), strict=True)
    }


def _share_equal_files(run_dir: Path, files: dict[str, Any], earlier_runs: list[Run]) -> None:
    """Replaces a file by a hard link to its twin in an earlier run, where the file system has them."""
    for name, described in files.items():
        path = run_dir / name
        if path.stat().st_nlink > 1:
            continue
        twins = (run for run in earlier_runs if run.manifest["files"].get(name) == described)
        if twin := next((run for run in twins if run.is_intact(name)), None):
            with suppress(OSError), atomic_write(path) as incoming:
                incoming.hardlink_to(twin.path / name)


def _commit(
    warehouse: Warehouse,
    run_dir: Path,
    manifest: dict[str, Any],
    at: datetime,
    settlement_run: str | None = None,
) -> Run:
    month, run_id = manifest["month"], manifest["run_id"]
    text = json.dumps(manifest | {"created_at": at.isoformat(timespec="microseconds")}, indent=1)
    (run_dir / MANIFEST).write_text(text + "\n", encoding="utf-8", newline="\n")
    facts, units = facts_of(run_dir), units_in(run_dir)
    facts["settlement_run"] = facts["settlement_run"] or settlement_run

    def propose(entries: list[Entry]) -> Entry | None:
        runs = runs_of(entries)
        of_month = [run for run in runs if run.month == month]
        if any(run.run_id == run_id and run.path.is_dir() for run in of_month):
            return None
        refuse_stranger(runs, month, units)
        placed = facts | {"behind": later_run(of_month, facts)}
        return next_entry(warehouse.path, entries, PUBLISHED, month, placed, at=at)

    entries = append(warehouse.path, propose, {CARRIED_RUN: run_dir})
    run = next(run for run in runs_of(entries, month) if run.run_id == run_id)
    # Otherwise another process has just published the same run.
    return run if run.facts["manifest_sha256"] == facts["manifest_sha256"] else bring_back(warehouse, run)
