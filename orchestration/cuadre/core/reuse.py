"""Takes the files of a step from an earlier run that made them from the same ingredients.

A step is any piece of work with a name. Its ingredients are plain data that stands for all that it reads,
such as the digests of files. The code, the month and the settings count without being named.
"""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import polars as pl

from cuadre.core.digests import file_digest, value_digest
from cuadre.core.draft import DraftRun, vacated
from cuadre.core.links import link_or_copy

INDEX = "steps/index.parquet"

Record = dict[str, Any]


def take(draft: DraftRun, step: str, ingredients: object) -> dict[str, Any] | None:
    """Puts the step's files into the draft and returns its notes. None means that it must be done."""
    key = _key(draft, step, ingredients)
    for run_dir, record in _earlier_records(draft, step):
        if record["key"] == key and _link_if_whole(run_dir, record["files"], draft.run_dir):
            _write_record(draft, record | {"reused": True})
            notes: dict[str, Any] = record["notes"]
            return notes
    return None


def keep(
    draft: DraftRun, step: str, ingredients: object, files: Iterable[Path] = (), notes: Record | None = None
) -> None:
    """Offers later runs what a step has just made: Parquet files in `run_dir`, and notes that JSON holds."""
    paths = list(files)
    names = [path.relative_to(draft.run_dir).as_posix() for path in paths]
    record = {"step": step, "key": _key(draft, step, ingredients), "notes": notes or {}, "reused": False}
    _write_record(draft, record | {"files": dict(zip(names, _digests(paths), strict=True))})


def earlier_notes(draft: DraftRun, step: str) -> Iterator[dict[str, Any]]:
    """What earlier runs noted of a step, whatever its ingredients were. The last run comes first."""
    return (record["notes"] for _, record in _earlier_records(draft, step))


def content_of(paths: Iterable[Path]) -> str:
    """Stands for some files of the draft among a step's ingredients."""
    return value_digest(_digests(list(paths)))


def write_index(draft: DraftRun) -> list[str]:
    """Stores the steps' records with the run, and names the steps that were reused."""
    records = [json.loads(path.read_bytes()) for path in draft.temp_dir("steps").glob("*.json")]
    records.sort(key=lambda record: record["step"])
    reused = [record["step"] for record in records if record.pop("reused")]
    rows = [(record["step"], json.dumps(record, sort_keys=True)) for record in records]
    (draft.run_dir / INDEX).parent.mkdir(parents=True, exist_ok=True)
    index = pl.DataFrame(rows, schema={"step": pl.String, "record": pl.String}, orient="row")
    index.write_parquet(vacated(draft.run_dir / INDEX))
    return reused


def _digests(paths: list[Path]) -> list[str]:
    return [
        _digest(path, stat.st_ino, stat.st_size, stat.st_mtime_ns) for path in paths for stat in [path.stat()]
    ]


@lru_cache(maxsize=4096)
def _digest(path: Path, *state: int) -> str:
    """Many steps read one table. The path is within one draft, so no later run trusts this answer."""
    return file_digest(path)


def _key(draft: DraftRun, step: str, ingredients: object) -> str:
    return value_digest([draft.recipe, step, ingredients])


def _write_record(draft: DraftRun, record: Record) -> None:
    _record_path(draft, record["step"]).write_text(json.dumps(record), encoding="utf-8")


def _record_path(draft: DraftRun, step: str) -> Path:
    # A file for each, because steps run in several processes.
    return draft.temp_dir("steps") / f"{value_digest(step)}.json"


def _earlier_records(draft: DraftRun, step: str) -> Iterator[tuple[Path, Record]]:
    for run_dir in draft.earlier_runs:
        if record := _index_of(run_dir, draft.root).get(step):
            yield run_dir, json.loads(record)


@lru_cache(maxsize=32)
def _index_of(run_dir: Path, draft_root: Path) -> dict[str, str]:
    """Read anew for each draft, since a run may have been removed and made again in between."""
    try:
        return dict(pl.read_parquet((run_dir / INDEX).read_bytes()).iter_rows())
    except OSError:
        return {}


def _link_if_whole(run_dir: Path, digests: dict[str, str], target_dir: Path) -> bool:
    """A file that is lost or damaged is made again, so that the damage does not spread."""
    targets = [target_dir / name for name in digests]
    try:
        for name, target in zip(digests, targets, strict=True):
            link_or_copy(run_dir / name, vacated(target))
        if _digests(targets) == list(digests.values()):
            return True
    except (FileNotFoundError, PermissionError):
        pass
    for target in targets:
        vacated(target)
    return False
