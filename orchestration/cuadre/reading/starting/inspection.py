"""What a set of paths holds. It runs the loader of `settle` in a scratch folder, so both refuse the same."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.progress import progress
from cuadre.core.tables import input_tables
from cuadre.errors import InputError
from cuadre.messages import Message
from cuadre.reading.cells.times import local_days
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import Report
from cuadre.reading.files.settings_file import load_settings
from cuadre.reading.files.sources import find_sources
from cuadre.reading.loader.feeds import Feed, held_pieces
from cuadre.reading.loader.month import store_month
from cuadre.reading.loader.survey import Survey
from cuadre.reading.starting.prospects import SETTLED_TABLES, Prospect, prospect_of
from cuadre.reading.storing.plausibility.wrong_month import is_market_data

# A few seconds' worth of rows is read in full, and so is every small table.
ROW_BUDGET = 4_000_000
SMALL_TABLE_ROWS = 50_000
# The tables with no dates are checked in the same way whatever the month.
_ANY_MONTH = Month(2000, 1)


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


@dataclass(frozen=True)
class Inspection:
    holdings: list[Holding]
    prospects: list[Prospect]
    report: Report


def inspect_paths(paths: Sequence[Path], month: Month | None = None, whole: bool = False) -> Inspection:
    """Checks `month`, or each that has rows to settle. Unless `whole`, large tables get only a glance."""
    settings = load_settings(paths)
    sources = find_sources(paths, settings)
    report, prospects = Report(), []
    with tempfile.TemporaryDirectory(prefix="cuadre-", ignore_cleanup_errors=True) as scratch:
        survey = Survey(sources, settings, Path(scratch), month, {})
        holdings = _Census(survey, whole).holdings()
        partial = [holding for holding in holdings if holding.is_partial]
        glanced = {str(holding.table): _days(partial, str(holding.table).__eq__) for holding in partial}
        months = [month] if month else _months_covered(holdings)
        for checked in months or [_ANY_MONTH]:
            draft = DraftRun(Path(scratch) / str(checked), checked, settings)
            of_month = store_month(draft, survey, paths, to_settle=bool(months), is_partial=bool(glanced))
            # What the files themselves show comes again with every month.
            report.merge(replace(of_month, unlisted=max(0, of_month.unlisted - report.unlisted)))
            if months:
                prospects.append(prospect_of(draft, glanced, is_refused=bool(of_month.faults)))
    listed = {holding.name for holding in holdings}
    refused = {fault.source_file for fault in report.faults} - listed
    holdings += [Holding(name, "") for name in refused if survey.file_of(name)]
    return Inspection(sorted(holdings, key=lambda holding: holding.name), prospects, report)


def _days(holdings: list[Holding], is_wanted: Callable[[str], bool]) -> set[date]:
    return set().union(*(holding.days for holding in holdings if holding.table and is_wanted(holding.table)))


def _months_covered(holdings: list[Holding]) -> list[Month]:
    """The months that have something to settle; failing that, the last that any file reaches."""

    def months(is_wanted: Callable[[str], bool]) -> list[Month]:
        days = _days(holdings, is_wanted)
        # A month's inputs hold the day before it too.
        eves = {Month(day.year, day.month).shifted(-1).last_day for day in days}
        return sorted({Month(day.year, day.month) for day in days - eves})

    # Activations come later, since a month's inputs hold the whole month before of them.
    return (
        months(lambda table: table in SETTLED_TABLES and table != "tertiary_activations")
        or months(lambda table: table in ("meters", "schedules"))
        or months(lambda table: table == "tertiary_activations")
        or months(lambda table: not is_market_data(table))[-1:]
        or months(lambda table: True)[-1:]
    )


class _Census:
    """Reads each feed once. It notes what the feed holds, and holds its rows for each month's check."""

    def __init__(self, survey: Survey, whole: bool) -> None:
        self._survey, self._whole = survey, whole
        self._holdings: dict[tuple[str, str], Holding] = {}
        self._rows_read = 0

    def holdings(self) -> list[Holding]:
        feeds = self._survey.feeds(input_tables())
        with progress(Message("Reading files"), sum(map(len, feeds.values())), Message("tables")) as advance:
            for of_table in feeds.values():
                for index, feed in enumerate(of_table):
                    of_table[index] = self._read(feed)
                    advance(1)
        others = (file for file in self._survey.files.values() if file.format and not file.tables)
        return [*self._holdings.values(), *(Holding(file.name, file.format) for file in others)]

    def _read(self, feed: Feed) -> Feed:
        own = [self._holding(name, feed.table) for name in feed.joined_files or [feed.name]]
        affordable_rows = max(SMALL_TABLE_ROWS, ROW_BUDGET - self._rows_read)
        if feed.glance and not self._whole and feed.rough_row_count > affordable_rows:
            own[0].is_partial = True
            # So few rows may leave in doubt what the whole file settles, so their faults do not count.
            with suppress(InputError):
                for piece in feed.glance(Report()):
                    self._count(piece)
            return Feed(feed.name, feed.table, held_pieces([]), 0)
        report, held = self._survey.report, []
        with report.catching(feed.name):
            for piece in feed.pieces(report):
                self._count(piece)
                held.append(self._survey.buffer.held(piece))
        if held and feed.is_published and not own[0].rows:
            del self._holdings[feed.name, feed.table]  # Its rows go by the names of its sheets.
        return replace(feed, pieces=held_pieces(held), plain_parquet=None)

    def _holding(self, name: str, table: str) -> Holding:
        return self._holdings.setdefault((name, table), Holding(name, self._survey.format_of(name), table))

    def _count(self, piece: Piece) -> None:
        rows = piece.rows()
        self._rows_read += rows.height
        dated = next((name for name in ("date", "time", "from_time", "activated_at") if name in rows), None)
        none = pl.Series([None]).new_from_index(0, rows.height)
        rows = pl.DataFrame({"day": local_days(rows[dated]) if dated else none}).with_columns(
            name=rows.get_column("source_file", default=pl.lit(piece.source_file)),
            unit=rows.get_column("unit", default=none),
        )
        by_file = rows.group_by("name").agg(pl.len(), pl.col("day", "unit").drop_nulls().unique())
        for name, count, days, units in by_file.iter_rows():
            holding = self._holding(name, piece.table)
            holding.rows += count
            holding.days.update(days)
            holding.units.update(units)
