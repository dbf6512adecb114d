"""A published run as a draft again, holding its inputs alone."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.core.tables import input_tables
from cuadre.pipeline.stages import READING_FINDINGS
from cuadre.warehouse import Run


def redraft(run: Run, root: Path, place: Callable[[Path, Path], object]) -> DraftRun:
    """`place` links or copies one file."""
    settings = Settings.model_validate(run.manifest["settings"])
    draft = DraftRun(root, Month.parse(run.month), settings, run.manifest["forced_edition"])
    for name in run.manifest["files"]:
        if name.startswith("inputs/"):
            place(run.path / name, draft.input_dir(name.split("/")[1]) / Path(name).name)
    for name, table in input_tables().items():
        # An older run lacks the tables and the optional columns that were declared since.
        stored = run.manifest["tables"].get(f"inputs/{name}", {}).get("columns", {})
        added = {column: dtype for column, dtype in table.stored_schema.items() if column not in stored}
        if added and name != "telemetry":
            rows = draft.scan_input(name).collect() if stored else pl.DataFrame(schema=added)
            rows = rows.with_columns(pl.lit(None, dtype).alias(column) for column, dtype in added.items())
            for path in draft.input_paths(name):
                path.unlink()
            draft.write_input(name, rows.select(list(table.stored_schema)))
    draft.write_findings("reading", draft.scan_input(READING_FINDINGS))
    return draft
