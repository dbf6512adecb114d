"""Records what each input file held, so that the next run need not open the same file again."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import polars as pl
from pydantic import BaseModel, TypeAdapter

from cuadre.core import reuse
from cuadre.core.draft import DraftRun
from cuadre.findings import Finding
from cuadre.reading.storing.facts import TableFacts

SOURCES_SCHEMA = pl.Schema(
    {
        "source_file": pl.String(),
        "sha256": pl.String(),
        "size_bytes": pl.Int64(),
        "format": pl.String(),
        "tables": pl.String(),
        "rows": pl.Int64(),
    }
)
_STEP = "read files"
_RUNS_RECALLED = 4

# A file's name, its SHA-256, and whether it was given as the overrides: all that its reading depends on.
FileIdentity = tuple[str, str, bool]


@dataclass
class FileRecord:
    """A file on disk or in an archive. It has no `format` if it was refused whole.

    Each of its `ties` names tables that are made together. Its `findings` are those made on opening it.
    """

    name: str
    sha256: str
    is_overrides: bool
    size_bytes: int
    format: str = ""
    tables: list[str] = field(default_factory=list)
    ties: list[list[str]] = field(default_factory=list)
    rows: int | None = None
    findings: list[Finding] = field(default_factory=list)

    @property
    def identity(self) -> FileIdentity:
        return self.name, self.sha256, self.is_overrides

    def feeds(self, table: str, rows: int = 0) -> None:
        self.tables = sorted({*self.tables, table})
        self.rows = (self.rows or 0) + rows


class StepNotes(BaseModel):
    """What a step gives besides its files, for the run that takes them."""

    findings: list[Finding] = []
    facts: dict[str, TableFacts] = {}

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)


_RECORDS = TypeAdapter(list[FileRecord])


def recalled_files(draft: DraftRun) -> dict[FileIdentity, list[FileRecord]]:
    """The record of each file of the last runs, and after it those of the files inside it."""
    recalled: dict[FileIdentity, list[FileRecord]] = {}
    for notes in islice(reuse.earlier_notes(draft, _STEP), _RUNS_RECALLED):
        records = {record.name: record for record in _RECORDS.validate_python(notes["files"])}
        members = defaultdict(list)
        for name, record in records.items():
            for archive in archives_around(name, records):
                members[archive].append(record)
        recalled = {record.identity: [record, *members[name]] for name, record in records.items()} | recalled
    return recalled


def write_records(draft: DraftRun, records: Collection[FileRecord]) -> None:
    """Writes the input `sources`, and the notes for later runs."""
    ordered = sorted(records, key=lambda record: record.name)
    rows = [(r.name, r.sha256, r.size_bytes, r.format, ", ".join(r.tables) or None, r.rows) for r in ordered]
    draft.write_input("sources", pl.DataFrame(rows, schema=SOURCES_SCHEMA, orient="row"))
    notes = {"files": _RECORDS.dump_python(ordered, mode="json", exclude_defaults=True)}
    reuse.keep(draft, _STEP, None, notes=notes)


def archives_around(name: str, names: Container[str]) -> Iterator[str]:
    """A member's name is its archive's, a slash, and its path inside."""
    while name := name.rpartition("/")[0]:
        if name in names:
            yield name
