"""A warehouse folder, and which runs it holds."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import duckdb

from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.warehouse.catalog import open_catalog
from cuadre.warehouse.run import Run, latest_of

MARKER = ".cuadre-warehouse"
STAMP_FORMAT = "%Y%m%dT%H%M%S%f"
_MONTH_FOLDER = "[0-9][0-9][0-9][0-9]-[0-9][0-9]"
_RUN_FOLDER = re.compile(r"[0-9a-f]{12}")
_CAME_BACK = re.compile(r"([0-9a-f]{12})\.again-([0-9]{8}T[0-9]{12})")


class Warehouse:
    def __init__(self, path: str | os.PathLike[str] = "warehouse") -> None:
        self.path = Path(path).resolve()
        # Polars and DuckDB take every path for UTF-8, whatever the locale.
        if os.fsencode(self.path) != str(self.path).encode(errors="replace"):
            raise UsageError(
                f"{self.path} is not UTF-8 in this locale: set PYTHONUTF8=1, or use another folder"
            )

    def month_dir(self, month: Month | str) -> Path:
        return self.path / "runs" / str(month)

    def runs(self, month: Month | str | None = None) -> list[Run]:
        """By month, oldest first. What-if runs are included."""
        runs = [run for folder in sorted(self.path.glob(f"runs/{_MONTH_FOLDER}")) for run in _runs_in(folder)]
        return [run for run in runs if month is None or run.month == str(month)]

    def latest_runs(self) -> dict[str, Run]:
        return latest_of(self.runs())

    def is_latest(self, run: Run) -> bool:
        """It reads only that month's folder."""
        return latest_of(_runs_in(self.month_dir(run.month))).get(run.month) == run

    def find_run(self, month: Month | str, run_id_or_label: str | None = None) -> Run:
        """The month's latest run; or the last one with that id, label or start of an id."""
        runs = self.runs(month)
        if not runs:
            raise UsageError(f"{self.path} has no run of {month}. Make one with: cuadre settle {month} PATH")
        if run_id_or_label is None:
            matches = [run for run in runs if not run.what_if]
        else:
            matches = [run for run in runs if run_id_or_label in (run.run_id, run.label)]
            matches.sort(key=lambda run: not run.what_if)
            started = [run for run in runs if run.run_id.startswith(run_id_or_label)]
            if not matches and len(started) == 1 and len(run_id_or_label) >= 4:
                matches = started
        if not matches:
            known = ", ".join(run.run_id + (f" ({run.label})" if run.label else "") for run in runs)
            lack = "only what-if runs" if run_id_or_label is None else f"no run {run_id_or_label!r}"
            raise UsageError(f"{month} has {lack}. Name one of: {known}")
        return matches[-1]

    def connect(self) -> duckdb.DuckDBPyConnection:
        """A read-only connection to the published views, as they are now."""
        if not (self.path / "runs").is_dir():
            raise UsageError(
                f"there is no warehouse at {self.path}. Name one with --warehouse, or make one with: "
                "cuadre settle MONTH PATH"
            )
        return open_catalog(self.path, self.runs)

    def refresh(self) -> None:
        """Updates `cuadre.duckdb`. If that fails the runs are whole, and the next reader mends it."""
        with suppress(OSError, duckdb.Error):
            self.connect().close()


def _runs_in(folder: Path) -> list[Run]:
    names = sorted(entry.name for entry in folder.iterdir())
    runs = {name: Run.load(folder / name) for name in names if _RUN_FOLDER.fullmatch(name)}
    for name in names:
        if (match := _CAME_BACK.fullmatch(name)) and match[1] in runs:
            runs[match[1]] = replace(runs[match[1]], settled_at=datetime.strptime(match[2], STAMP_FORMAT))
    return sorted(runs.values(), key=lambda run: (run.settled_at, run.run_id))
