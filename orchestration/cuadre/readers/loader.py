"""The reading stage: from the user's paths to the typed input tables of one month."""

from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from threading import Event
from typing import cast

import polars as pl

from cuadre.digests import file_digest
from cuadre.errors import Fault, InputError
from cuadre.findings import findings_frame
from cuadre.readers.contents import Content, ContentFinder
from cuadre.readers.model import Piece, TelemetrySource
from cuadre.readers.report import Report
from cuadre.readers.sources import Source, find_sources
from cuadre.readers.store import TableStore
from cuadre.readers.table_reader import TableReader
from cuadre.readers.versions import LatestVersions
from cuadre.tables import input_tables
from cuadre.workspace import Workspace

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


def load_month(
    workspace: Workspace,
    paths: Sequence[Path],
    overrides: Path | None = None,
    *,
    needs_units: bool = True,
    side_by_side: bool = True,
) -> None:
    """Writes every input table, `sources` and the findings, or raises `InputError` with all the faults.

    Tables and telemetry are read `side_by_side` since neither fills two cores. In turn takes less memory.
    """
    sources = find_sources(paths, workspace.settings, overrides)
    hashing = ThreadPoolExecutor(1, "sha256")
    try:
        hashes = {source.name: hashing.submit(source.sha256) for source in sources}
        loader = _Loader(workspace)
        loader.read(sources, side_by_side)
        if needs_units:
            loader.check_has_units(paths)
        loader.report.raise_faults()
        loader.write_findings()
        loader.write_sources({name: future.result() for name, future in hashes.items()})
    except (Exception, pl.exceptions.PanicException):
        # Whatever went wrong, a file that changed under the readers is the likelier cause.
        _check_unchanged(sources)
        raise
    finally:
        hashing.shutdown(wait=False, cancel_futures=True)
    _check_unchanged(sources)


@dataclass
class _FileRead:
    path: Path
    format: str
    tables: set[str] = field(default_factory=set)
    rows: int | None = None


class _Loader:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.report = Report()
        tables = (table for table in input_tables().values() if table.name != "telemetry")
        self.stores = {table.name: TableStore(table, workspace, self.report) for table in tables}
        self.versions = LatestVersions(workspace.temp_dir("versions"))
        self.files: dict[str, _FileRead] = {}
        self.telemetry: list[TelemetrySource] = []
        self.telemetry_passes: dict[str, list[Report]] = {}
        self.in_month: set[str] = set()
        self.abandoned = Event()

    def read(self, sources: list[Source], side_by_side: bool) -> None:
        postponed = self._find_contents(sources)
        is_lost = bool(self.report.faults)
        with ThreadPoolExecutor(1, "tables") as pool:
            tables = pool.submit(self._read_tables, postponed)
            try:
                if not side_by_side:
                    tables.result()
                telemetry_report = self._integrate_telemetry(is_lost)
                tables.result()
            finally:
                self.abandoned.set()
        self.report.merge(telemetry_report)
        self._finish_telemetry()

    def _find_contents(self, sources: list[Source]) -> list[Content]:
        """Returns the tables that can wait at no cost in memory, and reads the rest."""
        workspace, report = self.workspace, self.report
        finder = ContentFinder(workspace.settings, workspace.temp_dir("unpacked"), report, workspace.month)
        postponed = []
        for source in sources:
            for content in finder.contents(source):
                is_whole_file = content.name == content.file.name
                if is_whole_file and content.reader and content.reader.table.name != "telemetry":
                    postponed.append(content)
                else:
                    with report.catching(content.name):
                        self._read(content)
        return postponed

    def _read_tables(self, postponed: list[Content]) -> None:
        report = self.report
        for content in postponed:
            with report.catching(content.name):
                self._read(content)
        for piece in self.versions.pieces():
            self.stores[piece.table].add(piece.source_file, piece.rows())
        for old, new in self.versions.replaced.items():
            if old != new and old in self.in_month:
                report.note("info", "file_superseded", old, f"gives way to the later version in {new}")
        for store in self.stores.values():
            store.finish()

    def check_has_units(self, paths: Sequence[Path]) -> None:
        has_units = any("units" in file.tables for file in self.files.values())
        # A file that was refused whole may well be the units.
        if not has_units and all(
            fault.source_file.split("#")[0] in self.files for fault in self.report.faults
        ):
            remedy = "add units.csv (`cuadre init` writes a template) or Red Eléctrica's unit list"
            self.report.refuse(
                Fault(", ".join(map(str, paths)), f"no units table among the inputs: {remedy}")
            )

    def write_findings(self) -> None:
        month = self.workspace.month
        is_near = pl.col("delivery_date").is_between(month.shifted(-1).first_day, month.last_day)
        findings = findings_frame(dict.fromkeys(self.report.findings)).filter(is_near.fill_null(True))
        self.workspace.write_findings(
            "reading", findings.sort("source_file", "source_row", "check_id", "message")
        )

    def write_sources(self, hashes: dict[str, str]) -> None:
        rows = [
            (
                name,
                hashes.get(name) or file_digest(file.path),
                file.path.stat().st_size,
                file.format,
                ", ".join(sorted(file.tables)) or None,
                file.rows,
            )
            for name, file in sorted(self.files.items())
        ]
        self.workspace.write_input("sources", pl.DataFrame(rows, schema=SOURCES_SCHEMA, orient="row"))

    def _read(self, content: Content) -> None:
        file = self.files.setdefault(content.file.name, _FileRead(content.file.path, content.format))
        if content.reader:
            file.format = content.format
            file.tables.add(content.reader.table.name)
            if content.reader.table.name == "telemetry":
                self.telemetry.append(self._telemetry_source(content, content.reader, file))
                return
            file.rows = file.rows or 0
        for piece in content.pieces():
            if self.abandoned.is_set():
                raise CancelledError
            rows = piece.rows()
            file.tables.add(piece.table)
            file.rows = (file.rows or 0) + rows.height
            if piece.family is None:
                self.stores[piece.table].add(piece.source_file, rows)
            else:
                self._hold(piece, piece.family, rows)

    def _hold(self, piece: Piece, family: str, rows: pl.DataFrame) -> None:
        """A piece outside the month is held empty, since it still replaces an earlier version."""
        table, month = input_tables()[piece.table], self.workspace.month
        if table.grain != "none" and rows.height:
            first, last = (cast(date, day) for day in (rows["date"].min(), rows["date"].max()))
            if last < table.first_day_kept(month) or first > month.last_day:
                rows = pl.DataFrame()
        if rows.height:
            self.in_month.add(piece.source_file)
        self.versions.offer(family, Piece(piece.table, piece.source_file, rows, family, piece.version))

    def _telemetry_source(self, content: Content, reader: TableReader, file: _FileRead) -> TelemetrySource:
        passes = self.telemetry_passes.setdefault(content.name, [Report()])

        def batches() -> Iterator[pl.DataFrame]:
            passes.append(Report())
            with passes[-1].catching(content.name):
                count = 0
                for rows in reader.batches(passes[-1]):
                    count += rows.height
                    yield rows
                file.rows = count

        if content.format == "Parquet":
            scan = pl.scan_parquet(content.file.path, glob=False, hive_partitioning=False)
            file.rows = reader.grid.rough_row_count
            if _needs_no_parsing(scan.collect_schema()):
                return TelemetrySource(content.name, batches, content.file.path)
        return TelemetrySource(content.name, batches)

    def _integrate_telemetry(self, is_lost: bool) -> Report:
        from cuadre.telemetry import integrate_telemetry

        report = Report()
        if is_lost:
            # The first batch of each file shows most of what is wrong with it.
            for source in self.telemetry:
                next(source.batches(), None)
        else:
            with report.catching("telemetry"):
                integrate_telemetry(self.workspace, self.telemetry)
        return report

    def _finish_telemetry(self) -> None:
        from cuadre.srap import keep_srap_samples

        if not self.report.faults:
            with self.report.catching("telemetry"):
                keep_srap_samples(self.workspace, self.telemetry)
        # A file may be streamed several times, in whole or in part, and its faults must count once.
        for passes in self.telemetry_passes.values():
            self.report.merge(max(passes, key=lambda report: (report.fault_count, len(report.findings))))


def _needs_no_parsing(schema: pl.Schema) -> bool:
    time = schema.get("time")
    return (
        set(schema) == set(input_tables()["telemetry"].columns)
        and schema["unit"] in (pl.String, pl.Categorical, pl.Enum)
        and isinstance(time, pl.Datetime)
        and time.time_zone is not None
        and schema["power_mw"].is_numeric()
    )


def _check_unchanged(sources: list[Source]) -> None:
    problem = "changed while it was being read; run again once it is complete"
    if changed := [Fault(source.name, problem) for source in sources if source.has_changed()]:
        raise InputError(changed) from None
