"""Finds the statement to compare with: the one that a run stored, or the user's files."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import duckdb

from cuadre.errors import UsageError
from cuadre.periods import Month
from cuadre.sqltext import read_parquet
from cuadre.warehouse import Run


def load_statement(connection: duckdb.DuckDBPyConnection, run: Run, paths: Sequence[Path]) -> None:
    """Makes the tables `statement` and `reading_notes`, the second for what its reader passed over."""
    if paths:
        with tempfile.TemporaryDirectory(prefix="cuadre-") as scratch:
            _create(connection, *_read(Path(scratch), run, paths))
        lack = f"no statement row of {run.month} is in {', '.join(map(str, paths))}"
    else:
        own_files = "source_file in (select source_file from statement)"
        notes = f"(from {read_parquet([run.result_path('findings')])} where {own_files})"
        _create(connection, read_parquet(run.input_paths("statement")), notes)
        lack = f"run {run.run_id} has no statement. Name its files: cuadre compare {run.month} PATH"
    if not connection.execute("from statement limit 1").fetchall():
        raise UsageError("\n".join([lack, *reading_notes(connection)]))


def reading_notes(connection: duckdb.DuckDBPyConnection) -> list[str]:
    return [note for (note,) in connection.execute("from reading_notes order by all").fetchall()]


def _create(connection: duckdb.DuckDBPyConnection, statement: str, findings: str) -> None:
    connection.execute(
        f"create table statement as select * replace (lower(component) as component) from {statement}"
    )
    connection.execute(
        f"create table reading_notes as select concat_ws(': ', source_file, message) as note from {findings}"
    )


def _read(scratch: Path, run: Run, paths: Sequence[Path]) -> tuple[str, str]:
    # The readers take most of a second to import, and a stored statement does not need them.
    from cuadre.readers.loader import load_month
    from cuadre.readers.settings_file import load_settings
    from cuadre.settings import Settings
    from cuadre.workspace import Workspace

    # The operator's codes mean what they meant to the run, unless settings beside the statement differ.
    given = load_settings(paths).model_dump(exclude_unset=True)
    given["publishers"] = run.manifest["settings"].get("publishers", {}) | given.get("publishers", {})
    workspace = Workspace(scratch, Month.parse(run.month), Settings.model_validate(given))
    load_month(workspace, paths, needs_units=False)
    notes = scratch / "notes.parquet"
    workspace.scan_findings("reading").sink_parquet(notes)
    return read_parquet(sorted(workspace.input_dir("statement").glob("*.parquet"))), read_parquet([notes])
