"""A warehouse folder: which runs it holds, and what else its register records."""

import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb

from cuadre.core.digests import file_digest
from cuadre.core.periods import Month
from cuadre.errors import UsageError
from cuadre.messages import Message
from cuadre.warehouse.catalog import open_catalog
from cuadre.warehouse.entering import append, read_entries
from cuadre.warehouse.history import runs_of
from cuadre.warehouse.queries import months_read
from cuadre.warehouse.register import MARKER, REGISTER, Entry, next_entry
from cuadre.warehouse.run import Run, damage_among, latest_of
from cuadre.warehouse.views import tables_read
from cuadre.warehouse.workdir import work_dir

__all__ = ["MARKER", "Warehouse"]


class Warehouse:
    def __init__(self, path: str | os.PathLike[str] = "warehouse") -> None:
        self.path = Path(path).resolve()
        # Polars and DuckDB take every path for UTF-8, whatever the locale.
        if os.fsencode(self.path) != str(self.path).encode(errors="replace"):
            raise UsageError(
                Message(
                    "{folder} is not UTF-8 in this locale: set PYTHONUTF8=1, or use another folder",
                    folder=self.path,
                )
            )
        self._kept: list[Entry] | None = None

    def snapshot(self) -> "Warehouse":
        """One that goes on listing the entries and runs of this moment, and so reads them only once."""
        snapshot = Warehouse(self.path)
        snapshot._kept = self.entries()
        return snapshot

    def entries(self, month: Month | str | None = None, kind: str | None = None) -> list[Entry]:
        """Those of the register, oldest first."""
        entries = read_entries(self.path) if self._kept is None else self._kept
        name = None if month is None else str(month)
        return [entry for entry in entries if name in (None, entry.month) and kind in (None, entry.kind)]

    def record(
        self,
        kind: str,
        month: Month | str,
        facts: Mapping[str, Any],
        files: Mapping[str, Path] | None = None,
        unless: Callable[[list[Entry]], Entry | None] = lambda entries: None,
    ) -> Entry:
        """Appends an entry that is not about a run's place, with a copy of some Parquet files, by name.

        `unless` gets the month's entries at the moment of writing. It may raise, or give one that will do.
        After the last entry, `refresh` shows them to other DuckDB clients.
        """
        found: list[Entry] = []

        def propose(entries: list[Entry]) -> Entry | None:
            known = unless([entry for entry in entries if entry.month == str(month)])
            found[:] = [known or next_entry(self.path, entries, kind, str(month), facts, digests)]
            return None if known else found[0]

        with work_dir(self.path) as work:
            copies = {
                name: shutil.copyfile(path, work / f"{name}.parquet") for name, path in (files or {}).items()
            }
            digests = {name: file_digest(path) for name, path in copies.items()}
            append(self.path, propose, {path.name: path for path in copies.values()})
        return found[0]

    def runs(self, month: Month | str | None = None) -> list[Run]:
        """By month, oldest first, but Red Eléctrica's runs in their own order. What-if runs are included."""
        return runs_of(self.entries(month))

    def latest_runs(self) -> dict[str, Run]:
        return latest_of(self.runs())

    def is_latest(self, run: Run) -> bool:
        return latest_of(self.runs(run.month)).get(run.month) == run

    def find_run(self, month: Month | str, run_id_or_label: str | None = None) -> Run:
        """The month's latest run; or the last one with that id, label or start of an id."""
        runs = self.runs(month)
        if not runs:
            raise UsageError(
                Message(
                    "{folder} has no run of {month}. Make one with: cuadre settle {month} PATH",
                    folder=self.path,
                    month=month,
                )
            )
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
            if run_id_or_label is None:
                lack = Message("{month} has only what-if runs.", month=month)
            else:
                lack = Message("{month} has no run {name!r}.", month=month, name=run_id_or_label)
            raise UsageError(lack + " " + Message("Name one of: {runs}", runs=known))
        return matches[-1]

    def connect(self, sql: str | None = None) -> duckdb.DuckDBPyConnection:
        """A read-only connection to the published views, as they are now. Reading a damaged file fails.

        With `sql`, only the files that this query can read are checked, which is quicker.
        """
        self.require()
        if sql and (months := months_read(sql)):
            connection = self._connect(sql, months)
            # To plan a query, DuckDB looks at the files of other months too, and one of them may be lost.
            with suppress(duckdb.Error):
                if len(connection.extract_statements(sql)) == 1:
                    return connection.execute(f"describe {sql}")
            connection.close()
        return self._connect(sql, None)

    def _connect(self, sql: str | None, months: set[str] | None) -> duckdb.DuckDBPyConnection:
        def suspect(entries: list[Entry], runs: list[Run]) -> set[str]:
            if sql is None:
                return {entry.name for entry in entries if entry.files} | {run.run_id for run in runs}
            of_latest, of_all, recorded = tables_read(sql)
            runs = [run for run in runs if months is None or run.month in months]
            latest = {run.run_id for run in latest_of(runs).values()}
            asked = {run: tables for run in runs if (tables := of_latest if run.run_id in latest else of_all)}
            names = {entry.name for entry in entries if recorded and entry.files}
            return names | {run.run_id for run in damage_among(asked)}

        return open_catalog(self.path, suspect)

    def damage_quoted(self, text: str) -> list[Message]:
        """The notices of damage that a view's text or error holds. Views have them only in English."""
        entries = self.entries() if text else []
        notices = [
            *(run.damage_notice(run.damage()) for run in runs_of(entries) if run.run_id in text),
            *(entry.damage(name) for entry in entries if str(entry.folder) in text for name in entry.files),
        ]
        return [notice for notice in notices if notice and notice in text]

    def refresh(self) -> None:
        """Updates `cuadre.duckdb`. If that fails the runs are whole, and the next reader mends it."""
        with suppress(OSError, duckdb.Error):
            open_catalog(self.path, lambda entries, runs: set()).close()

    def require(self) -> None:
        if not any((self.path / name).is_dir() for name in ("runs", REGISTER)):
            raise UsageError(
                Message(
                    "there is no warehouse at {folder}. Name one with --warehouse, or make one with: "
                    "cuadre settle MONTH PATH",
                    folder=self.path,
                )
            )
