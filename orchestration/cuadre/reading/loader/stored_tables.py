"""Makes the stored input tables from their feeds, or takes them from a run that had the same files."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import polars as pl

from cuadre.core import reuse
from cuadre.core.draft import DraftRun
from cuadre.core.progress import progress
from cuadre.core.tables import input_tables, meter_readings
from cuadre.messages import Message
from cuadre.reading import publishers
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import Report
from cuadre.reading.files.versions import latest_versions
from cuadre.reading.loader.feeds import Feed
from cuadre.reading.loader.records import FileIdentity, FileRecord, StepNotes
from cuadre.reading.loader.survey import Survey
from cuadre.reading.storing.facts import TableFacts
from cuadre.reading.storing.points import add_up_points
from cuadre.reading.storing.store import TableStore

# Tables that are made together, by name. Nearly always it is one.
Tables = tuple[str, ...]


class StoredTables:
    """Takes what it can, and makes the units, when it is created. `make` may run in another thread."""

    def __init__(self, draft: DraftRun, survey: Survey) -> None:
        self.draft = draft
        self.report = Report()
        self.facts: dict[str, TableFacts] = {}
        self.abandoned = Event()
        self._stale: dict[Tables, list[FileIdentity]] = {}
        for tables in _tied_tables(survey.files.values()):
            files = survey.ingredients(tables)
            if survey.knew(files) and (notes := reuse.take(draft, _step(tables), files)) is not None:
                taken = StepNotes(**notes)
                self.report.findings.extend(taken.findings)
                self.facts |= taken.facts
            else:
                self._stale[tables] = files
        self._feeds = survey.feeds([table for tables in self._stale for table in tables])
        # The telemetry is judged by each unit's power, so it cannot be read before the units.
        for tables in [tables for tables in self._stale if "units" in tables]:
            self.report.merge(self._make(tables, lambda rows: None))
            del self._stale[tables]

    def make(self) -> None:
        row_counts = {
            tables: sum(feed.rough_row_count for name in tables for feed in self._feeds[name])
            for tables in self._stale
        }
        with progress(Message("Reading tables"), sum(row_counts.values()), Message("rows")) as advance:
            # The largest go last, since only they keep two cores busy once the telemetry is done.
            made = {
                tables: self._make(tables, advance)
                for tables in sorted(row_counts, key=row_counts.__getitem__)
            }
        for tables in self._stale:
            self.report.merge(made[tables])

    def _make(self, tables: Tables, advance: Callable[[int], None]) -> Report:
        report = Report()
        with ThreadPoolExecutor(1, "writer") as writer:
            stores = {name: TableStore(input_tables()[name], self.draft, report, writer) for name in tables}
            if "meters" in stores:
                stores["meters"].by_point = TableStore(meter_readings(), self.draft, report, writer)
            self._fill(stores, [feed for name in tables for feed in self._feeds[name]], report, advance)
            for store in stores.values():
                store.finish()
        facts = {name: store.facts for name, store in stores.items()}
        self.facts |= facts
        if not report.faults:
            written = [path for store in stores.values() for path in store.files()]
            notes = StepNotes(findings=report.findings, facts=facts).as_json()
            reuse.keep(self.draft, _step(tables), self._stale[tables], written, notes)
        return report

    def _fill(
        self, stores: dict[str, TableStore], feeds: list[Feed], report: Report, advance: Callable[[int], None]
    ) -> None:
        families: dict[str, list[Piece]] = defaultdict(list)
        in_month = set()
        for feed in feeds:
            if feed.has_times_of_day:
                stores[feed.table].facts.timed_files.extend(feed.joined_files or [feed.name])
            with report.catching(feed.name):
                for piece in feed.pieces(report):
                    if self.abandoned.is_set():
                        raise CancelledError
                    rows, store = piece.rows(), stores[piece.table]
                    advance(rows.height)
                    if piece.family is None:
                        store.add(piece.source_file, rows, feed.is_published)
                    elif self._reaches_month(store, rows):
                        in_month.add(piece.source_file)
                        families[piece.family].append(piece)
                    else:
                        # It still takes the place of an earlier version.
                        families[piece.family].append(replace(piece, frame=pl.DataFrame()))
        latest, replaced = latest_versions(families.values())
        for piece in latest:
            if not piece.part:
                stores[piece.table].add(piece.source_file, piece.rows(), is_published=True)
        if (meters := stores.get("meters")) and meters.by_point:
            add_up_points(meters.by_point, stores["metering_points"], meters)
        parts = (piece for piece in latest if piece.part)
        publishers.join_parts(parts, stores, self.draft.settings, self.draft.month, report)
        for old, new in replaced.items():
            if old != new and old in in_month:
                report.note(
                    "info",
                    "file_superseded",
                    old,
                    Message("gives way to the later version in {new}", new=new),
                )

    def _reaches_month(self, store: TableStore, rows: pl.DataFrame) -> bool:
        table, month = store.table, self.draft.month
        if table.grain == "none" or rows.is_empty():
            return not rows.is_empty()
        days = rows["date"].unique()
        store.facts.note_months(table, days.to_frame())
        return days.is_between(table.first_day_kept(month), month.last_day).any()


def _step(tables: Tables) -> str:
    return f"read {', '.join(tables)}"


def _tied_tables(files: Iterable[FileRecord]) -> list[Tables]:
    tied = {name: frozenset([name]) for name in input_tables() if name != "telemetry"}
    for tie in {("meters", "metering_points"), *(tuple(tie) for file in files for tie in file.ties)}:
        together = frozenset().union(*(tied[name] for name in tie))
        tied.update(dict.fromkeys(together, together))
    return sorted({tuple(sorted(tables)) for tables in tied.values()})
