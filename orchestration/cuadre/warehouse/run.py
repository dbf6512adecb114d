"""One published run: a folder of Parquet files and their manifest."""

import json
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import duckdb

from cuadre.core.digests import file_digest, file_digests
from cuadre.errors import CuadreError, UsageError
from cuadre.warehouse.views import connect_in_memory, create_views

FORMAT = 3
MANIFEST = "manifest.json"
_REQUIRED = {
    *("rulebook_digest", "code_digest"),
    *("run_id", "month", "label", "edition", "scope", "provisional", "what_if", "created_at"),
    *(
        "product_version",
        "input_digest",
        "settlement_digest",
        "settings",
        "forced_edition",
        "tables",
        "files",
    ),
}


@dataclass(frozen=True)
class Run:
    """`settled_at` is when the run was last asked for, in UTC: later than its creation if it came back."""

    path: Path
    manifest: dict[str, Any] = field(repr=False, compare=False)
    settled_at: datetime = field(compare=False)

    @classmethod
    def load(cls, path: Path) -> "Run":
        try:
            manifest = json.loads((path / MANIFEST).read_bytes())
            if manifest["format"] > FORMAT:
                raise UsageError(
                    f"{path} has warehouse format {manifest['format']}, and this version of Cuadre reads up "
                    f"to format {FORMAT}. Upgrade Cuadre to use this warehouse."
                )
            if missing := _REQUIRED - manifest.keys():
                raise ValueError(f"it lacks {', '.join(sorted(missing))}")
            if (manifest["month"], manifest["run_id"]) != (path.parent.name, path.name):
                raise ValueError("it describes another run")
            return cls(path, manifest, datetime.fromisoformat(manifest["created_at"]))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise CuadreError(
                f"{path / MANIFEST} is damaged ({error}). Restore the run's folder from a backup, or move "
                "it out of the warehouse."
            ) from error

    @property
    def run_id(self) -> str:
        return self.path.name

    @property
    def month(self) -> str:
        return self.path.parent.name

    @property
    def label(self) -> str | None:
        label: str | None = self.manifest["label"]
        return label

    @property
    def what_if(self) -> bool:
        return bool(self.manifest["what_if"])

    @property
    def provisional(self) -> bool:
        return bool(self.manifest["provisional"])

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
        except (OSError, KeyError):
            return False

    def damage(self, hashes: bool = False) -> list[str]:
        """Files that are lost, added or of another size; with `hashes`, also those changed within."""
        listed, present = self.manifest["files"], parquet_files(self.path)
        kept = [name for name in listed if name in present]
        changed = {name for name in kept if present[name].stat().st_size != listed[name]["size_bytes"]}
        if hashes:
            digests = zip(kept, file_digests(present[name] for name in kept), strict=True)
            changed |= {name for name, digest in digests if digest != listed[name]["sha256"]}
        return [
            *(f"{name} is missing" for name in listed if name not in present),
            *(f"{name} has changed since it was published" for name in sorted(changed)),
            *(f"{name} is not part of the run" for name in present if name not in listed),
        ]

    def connect(self, only: Collection[str] | None = None) -> duckdb.DuckDBPyConnection:
        """A connection in which the views show this run alone, as if it were its month's latest.

        Naming the views that are needed, in `only`, makes it quicker to open.
        """
        connection = connect_in_memory()
        create_views(connection, [self], {self.run_id}, only=only)
        return connection


def latest_of(runs: list[Run]) -> dict[str, Run]:
    return {run.month: run for run in runs if not run.what_if}


def parquet_files(run_dir: Path) -> dict[str, Path]:
    """Hidden files are a file manager's, such as the `._` twins that macOS writes on shared drives."""
    paths = [path for path in sorted(run_dir.rglob("[!.]*.parquet")) if not path.is_dir()]
    return {path.relative_to(run_dir).as_posix(): path for path in paths}


def table_of(file_name: str) -> str:
    return "/".join(file_name.split("/")[:2]).removesuffix(".parquet")
