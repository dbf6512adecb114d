"""What a set of paths holds, file by file, without settling or storing anything."""

import tempfile
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import polars as pl

from cuadre.errors import InputError
from cuadre.readers import grids
from cuadre.readers.contents import Content, ContentFinder
from cuadre.readers.report import Report
from cuadre.readers.row_rules import sound_rows
from cuadre.readers.settings_file import load_settings
from cuadre.readers.sources import find_sources
from cuadre.readers.store import stored_rows
from cuadre.readers.table_reader import TableReader
from cuadre.readers.times import local_days
from cuadre.settings import Settings
from cuadre.tables import Table, input_tables

# A few seconds' worth of rows is read in full, and so is every small table.
ROW_BUDGET = 4_000_000
SMALL_TABLE_ROWS = 50_000


@dataclass
class Holding:
    """The rows of one table in one file or sheet. A file that gives no rows has no table."""

    name: str
    format: str
    table: str | None = None
    rows: int = 0
    is_partial: bool = False
    days: set[date] = field(default_factory=set)
    units: set[str] = field(default_factory=set)


@dataclass
class Inspection:
    """`priced_quarters` holds, for each day, the quarter-hours that have a day-ahead price."""

    settings: Settings
    report: Report = field(default_factory=Report)
    holdings: dict[tuple[str, str | None], Holding] = field(default_factory=dict)
    priced_quarters: dict[date, set[int]] = field(default_factory=lambda: defaultdict(set))

    def of_tables(self, *tables: str) -> list[Holding]:
        return [holding for holding in self.holdings.values() if holding.table in tables]


def inspect_paths(paths: Sequence[Path], whole: bool = False) -> Inspection:
    """Unless `whole`, large tables get only a glance. Keys are not compared."""
    inspection = Inspection(load_settings(paths))
    inspector = _Inspector(inspection, whole)
    with tempfile.TemporaryDirectory(prefix="cuadre-", ignore_cleanup_errors=True) as folder:
        finder = ContentFinder(inspection.settings, Path(folder), inspection.report)
        for source in find_sources(paths, inspection.settings):
            for content in finder.contents(source):
                with inspection.report.catching(content.name):
                    inspector.read(content)
    inspector.flush()
    listed = {name for name, _ in inspection.holdings}
    for name in {fault.source_file for fault in inspection.report.faults} - listed:
        inspection.holdings[name, None] = Holding(name, "")
    return inspection


class _Inspector:
    def __init__(self, inspection: Inspection, whole: bool) -> None:
        self.inspection, self.whole = inspection, whole
        self.waiting: dict[str, list[tuple[str, pl.DataFrame]]] = defaultdict(list)
        self.waiting_rows = self.rows_read = 0

    def read(self, content: Content) -> None:
        holdings = self.inspection.holdings
        table = content.reader.table.name if content.reader else None
        own = holdings[content.name, table] = Holding(content.name, content.format, table)
        if content.reader and (glance := self._glance(content.reader)):
            own.is_partial = True
            # So few rows may leave in doubt what the whole file settles, so their faults do not count.
            with suppress(InputError):
                for rows in glance.batches(Report()):
                    self._add(glance.table.name, content.name, rows)
            return
        for piece in content.pieces():
            holdings.pop((content.name, None), None)
            holding = Holding(piece.source_file, content.format, piece.table)
            rows = piece.rows()
            holdings.setdefault((piece.source_file, piece.table), holding).rows += rows.height
            self._add(piece.table, piece.source_file, rows)

    def flush(self) -> None:
        for name, pieces in self.waiting.items():
            table = input_tables()[name]
            self._cover(table, sound_rows(table, stored_rows(table, pieces), self.inspection.report))
        self.waiting.clear()
        self.waiting_rows = 0

    def _glance(self, reader: TableReader) -> TableReader | None:
        grid = reader.grid
        affordable_rows = max(SMALL_TABLE_ROWS, ROW_BUDGET - self.rows_read)
        if self.whole or grid.glance is None or grid.rough_row_count <= affordable_rows:
            return None
        return TableReader(replace(grid, rows=grid.glance), reader.layout, reader.settings)

    def _add(self, table: str, name: str, rows: pl.DataFrame) -> None:
        if rows.height:
            self.waiting[table].append((name, rows))
        self.waiting_rows += rows.height
        self.rows_read += rows.height
        if 2 * self.waiting_rows >= grids.BATCH_ROWS:
            self.flush()

    def _cover(self, table: Table, rows: pl.DataFrame) -> None:
        holdings = self.inspection.holdings
        if dated := next((name for name in ("date", "time", "from_time") if name in rows.columns), None):
            for name, day in rows.select("source_file", local_days(rows[dated])).unique().drop_nulls().rows():
                holdings[name, table.name].days.add(day)
        if "unit" in rows.columns:
            for name, unit in rows.select("source_file", "unit").unique().drop_nulls().rows():
                holdings[name, table.name].units.add(unit)
        if table.name == "prices":
            prices = rows.filter(market="day_ahead").select("date", "period", pl.col("minutes") // 15)
            for day, period, quarters in prices.iter_rows():
                self.inspection.priced_quarters[day].update(range((period - 1) * quarters, period * quarters))
