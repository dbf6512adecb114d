"""Turns a finished run folder into a published run, with one atomic rename."""

import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from cuadre.core.digests import file_digests, value_digest
from cuadre.core.files import atomic_write, rename
from cuadre.core.footers import count_rows
from cuadre.core.links import link_or_copy
from cuadre.core.sqltext import read_parquet
from cuadre.warehouse.durable import sync_folder, sync_tree
from cuadre.warehouse.run import FORMAT, MANIFEST, Run, parquet_files, table_of
from cuadre.warehouse.store import MARKER, STAMP_FORMAT, Warehouse
from cuadre.warehouse.views import connect_in_memory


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
    """The last run of this settlement that has the label. With no label asked for, any will do."""
    same = [run for run in runs if run.manifest["settlement_digest"] == identity.digest]
    return next((run for run in reversed(same) if label in (None, run.label)), None)


def publish(
    warehouse: Warehouse, run_dir: Path, identity: Identity, label: str | None, facts: dict[str, Any]
) -> Run:
    """`run_dir` must be on the warehouse's file system. `facts` are further entries of the manifest."""
    if same := same_run(warehouse.runs(identity.month), identity, label):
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
    _share_equal_files(run_dir, manifest["files"], warehouse.runs(identity.month))
    return _commit(warehouse, run_dir, manifest)


def publish_relabelled(
    warehouse: Warehouse, run: Run, run_dir: Path, identity: Identity, label: str | None
) -> Run:
    """The same figures under another label: a run of its own, which shares the files where it can."""
    for name in run.manifest["files"]:
        link_or_copy(run.path / name, run_dir / name)
    return _commit(warehouse, run_dir, run.manifest | {"run_id": identity.run_id(label), "label": label})


def bring_back(warehouse: Warehouse, run: Run) -> Run:
    """Makes an earlier run its month's latest again. The run stays as it is: a note beside it says so."""
    if not run.what_if and warehouse.find_run(run.month) != run:
        stamp = _next_instant(warehouse, run.month).strftime(STAMP_FORMAT)
        run.path.with_name(f"{run.run_id}.again-{stamp}").touch()
        sync_folder(run.path.parent)
    return warehouse.find_run(run.month, run.run_id)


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
        twins = (run for run in reversed(earlier_runs) if run.manifest["files"].get(name) == described)
        if twin := next((run for run in twins if run.is_intact(name)), None):
            with suppress(OSError), atomic_write(path) as incoming:
                incoming.hardlink_to(twin.path / name)


def _commit(warehouse: Warehouse, run_dir: Path, manifest: dict[str, Any]) -> Run:
    month = manifest["month"]
    created_at = _next_instant(warehouse, month).isoformat(timespec="microseconds")
    text = json.dumps(manifest | {"created_at": created_at}, indent=1)
    (run_dir / MANIFEST).write_text(text + "\n", encoding="utf-8", newline="\n")
    sync_tree(run_dir)
    target = warehouse.month_dir(month) / manifest["run_id"]
    target.parent.mkdir(parents=True, exist_ok=True)
    (warehouse.path / MARKER).touch()
    try:
        rename(run_dir, target)
    except OSError:
        if not target.is_dir():
            raise
        # Another process has just published the same run.
        return bring_back(warehouse, Run.load(target))
    for folder in target.parents[:3]:
        sync_folder(folder)
    return Run.load(target)


def _next_instant(warehouse: Warehouse, month: str) -> datetime:
    """Now, but after every earlier run of the month even if this machine's clock is behind."""
    after_others = [run.settled_at + timedelta(microseconds=1) for run in warehouse.runs(month)]
    return max([datetime.now(UTC).replace(tzinfo=None), *after_others])
