"""One published run: a folder of Parquet files and their manifest."""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import duckdb

from cuadre.core.digests import file_digest, file_digests
from cuadre.errors import CuadreError
from cuadre.messages import Message, joined
from cuadre.warehouse.register import command_on, refuse_newer
from cuadre.warehouse.stored_views import Layout
from cuadre.warehouse.views import connect_in_memory, create_views

MANIFEST = "manifest.json"
_ALWAYS_HASHED_BYTES = 4_000_000
_FAULTS_SHOWN = 3


class _ManifestError(CuadreError):
    """The manifest is not the one that was published."""


@dataclass(frozen=True)
class Run:
    """`facts` are what the register says of the run, so that listing runs reads no manifest.

    `settled_at` is when the run was last asked for, in UTC: later than its creation if it came back.
    """

    path: Path
    facts: dict[str, Any] = field(repr=False, compare=False)
    settled_at: datetime = field(compare=False)

    @cached_property
    def manifest(self) -> dict[str, Any]:
        try:
            return self._read_manifest()
        except _ManifestError as fault:
            raise CuadreError(self.damage_notice([fault.message])) from None

    @property
    def run_id(self) -> str:
        return str(self.facts["run_id"])

    @property
    def month(self) -> str:
        return str(self.facts["month"])

    @property
    def label(self) -> str | None:
        label: str | None = self.facts["label"]
        return label

    @property
    def settlement_run(self) -> str | None:
        """The run of Red Eléctrica that this one stands for, such as C2, if anything says."""
        name: str | None = self.facts["settlement_run"]
        return name

    @property
    def what_if(self) -> bool:
        return bool(self.facts["what_if"])

    @property
    def provisional(self) -> bool:
        return bool(self.facts["provisional"])

    @property
    def layout(self) -> Layout:
        return layout_of(self.manifest)

    @property
    def remedy(self) -> Message:
        """What to do if the run is damaged."""
        removal = command_on(self.path.parents[2], "remove", self.month, self.run_id)
        return Message(
            "Restore {folder} from a backup, or remove the run and settle its inputs again: {command}",
            folder=self.path,
            command=removal,
        )

    def result_path(self, name: str) -> Path:
        return self.path / "results" / f"{name}.parquet"

    def input_paths(self, table: str) -> list[Path]:
        return self.table_paths(f"inputs/{table}")

    def table_paths(self, table: str) -> list[Path]:
        """`table` is a key of the manifest's `tables`: `inputs/<name>` or `results/<name>`."""
        names = (name for name in self.manifest["files"] if name.startswith(table))
        return [self.path / name for name in names if table_of(name) == table]

    def is_intact(self, file_name: str) -> bool:
        try:
            return bool(file_digest(self.path / file_name) == self.manifest["files"][file_name]["sha256"])
        except (OSError, KeyError, CuadreError):
            return False

    def damage(self, hashes: bool = False, tables: Collection[str] | None = None) -> list[Message]:
        """What is lost, added or changed, in the whole run or in some of its tables.

        Without `hashes`, a large file passes on its size if it has not been written to since the manifest.
        """
        return list(self.damaged_files(hashes, tables).values())

    def damaged_files(
        self, hashes: bool = False, tables: Collection[str] | None = None
    ) -> dict[str, Message]:
        try:
            listed = self._read_manifest()["files"]
        except _ManifestError as fault:
            return {MANIFEST: fault.message}
        present = parquet_files(self.path, tables)
        if tables is not None:
            starts = tuple(f"{table}{end}" for table in tables for end in ("/", ".parquet"))
            listed = {name: file for name, file in listed.items() if name.startswith(starts)}
        kept = {name: path for name, path in present.items() if name in listed}
        if hashes:
            digests = zip(kept, file_digests(kept.values()), strict=True)
            changed = [name for name, digest in digests if digest != listed[name]["sha256"]]
        else:
            published_ns = (self.path / MANIFEST).stat().st_mtime_ns
            changed = [name for name in kept if not _seems_whole(kept[name], listed[name], published_ns)]
        return {
            **{name: Message("{file} is missing", file=name) for name in listed if name not in present},
            **{name: Message("{file} has changed since it was published", file=name) for name in changed},
            **{
                name: Message("{file} is not part of the run", file=name)
                for name in present
                if name not in listed
            },
        }

    def damage_notice(self, damage: Iterable[Message]) -> Message:
        """Names the run, its damage and the remedy."""
        faults = list(damage)
        if unshown := faults[_FAULTS_SHOWN:]:
            faults[_FAULTS_SHOWN:] = [Message("and {count:,} more", count=len(unshown))]
        return Message(
            "Run {run} of {month} is damaged: {faults}. {remedy}",
            run=self.run_id,
            month=self.month,
            faults=joined("; ", faults),
            remedy=self.remedy,
        )

    def refuse_damaged(self, hashes: bool = False) -> None:
        """A lost or changed file would otherwise pass for other figures."""
        if damage := self.damage(hashes):
            raise CuadreError(self.damage_notice(damage))

    def connect(self, only: Collection[str] | None = None) -> duckdb.DuckDBPyConnection:
        """A connection in which the views show this run alone, as if it were its month's latest.

        Naming the views that are needed, in `only`, makes it quicker to open.
        """
        connection = connect_in_memory()
        create_views(connection, [self], {self.run_id}, only=only)
        return connection

    def _read_manifest(self) -> dict[str, Any]:
        try:
            content = (self.path / MANIFEST).read_bytes()
        except FileNotFoundError:
            if self.path.is_dir():
                raise _ManifestError(Message("{file} is missing", file=MANIFEST)) from None
            raise _ManifestError(Message("its folder is missing")) from None
        if hashlib.sha256(content).hexdigest() != self.facts["manifest_sha256"]:
            raise _ManifestError(Message("{file} has changed since it was published", file=MANIFEST))
        manifest: dict[str, Any] = json.loads(content)
        refuse_newer(self.path, manifest["format"])
        return manifest


def latest_of(runs: list[Run]) -> dict[str, Run]:
    return {run.month: run for run in runs if not run.what_if}


def damage_among(tables: Mapping[Run, Collection[str]]) -> dict[Run, list[Message]]:
    """Checks some tables of each run, several runs at a time. It leaves out the runs that are whole."""
    with ThreadPoolExecutor(max_workers=4) as pool:
        found = pool.map(lambda run: run.damage(tables=tables[run]), tables)
        return {run: damage for run, damage in zip(tables, found, strict=True) if damage}


def layout_of(manifest: dict[str, Any]) -> Layout:
    """The parts of an input follow the user's files. With a pattern for them, most runs share one layout."""
    files: dict[str, list[str]] = {}
    for name in manifest["files"]:
        files.setdefault(table_of(name), []).append(name)
    return {
        table: (
            tuple(described["columns"].items()),
            (f"{table}/[!.]*.parquet",) if table.startswith("inputs/") else tuple(files[table]),
        )
        for table, described in manifest["tables"].items()
    }


def parquet_files(run_dir: Path, tables: Collection[str] | None = None) -> dict[str, Path]:
    """Hidden files are a file manager's, such as the `._` twins that macOS writes on shared drives."""
    places = (
        [run_dir] if tables is None else [run_dir / f"{t}{end}" for t in tables for end in ("", ".parquet")]
    )
    paths = [path for place in places for path in [place, *place.rglob("[!.]*.parquet")] if path.is_file()]
    return {path.relative_to(run_dir).as_posix(): path for path in sorted(paths)}


def table_of(file_name: str) -> str:
    return "/".join(file_name.split("/")[:2]).removesuffix(".parquet")


def _seems_whole(path: Path, listed: dict[str, Any], published_ns: int) -> bool:
    stat = path.stat()
    if stat.st_size != listed["size_bytes"]:
        return False
    if stat.st_size > _ALWAYS_HASHED_BYTES and stat.st_mtime_ns <= published_ns:
        return True
    return bool(_digest(path, stat.st_ino, stat.st_mtime_ns, stat.st_ctime_ns) == listed["sha256"])


@lru_cache(maxsize=4096)
def _digest(path: Path, *state: int) -> str:
    """The workbench checks a run for every page."""
    return file_digest(path)
