"""Reads a group of small files as one table, and gives every row and finding back to its own file.

Whatever the joint reading refuses or leaves in doubt is read again in smaller groups, and in the end file by
file. So each refusal is worded by the reader of a single file, with that file's own name and row.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
import pyarrow.parquet as pq

from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.core.tables import GRAIN_MINUTES
from cuadre.errors import SCREENFUL
from cuadre.findings import Finding
from cuadre.messages import Message
from cuadre.reading.contents import Content, ContentFinder
from cuadre.reading.files.archives import source_file
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import Report, about
from cuadre.reading.loader.feeds import Feed, unread_feed
from cuadre.reading.loader.file_groups import Group
from cuadre.reading.tables.resolution import MOST_HOURS, resolution_series
from cuadre.reading.tables.table_reader import TableReader

FEWEST_JOINED = 8
_JOINED_BYTES = 8_000_000
_ROW_BYTES = 32
_MOST_JOINED = 2_000
_SPLIT_INTO = 8


@dataclass(frozen=True)
class JointReader:
    settings: Settings
    folder: Path
    month: Month | None

    def feed(self, group: Group) -> Feed:
        if len(group.files) == 1:
            return self._alone(group, group.files[0])
        files = sorted(group.files, key=lambda file: file.name)

        def pieces(report: Report) -> Iterator[Piece]:
            for batch in _batches(files):
                yield from self._pieces(group, batch, report)

        names = tuple(file.name for file in files)
        return Feed(
            names[0],
            group.lead.table,
            pieces,
            group.lead.rough_row_count * len(files),
            has_times_of_day=group.lead.has_times_of_day,
            joined_files=names,
            marks=group.lead.marks,
        )

    def _alone(self, group: Group, file: SourceFile) -> Feed:
        """A bundle may have only part of a group, and lack its lead."""
        if file.name == group.lead.name:
            return group.lead
        reader = ContentFinder(self.settings, self.folder, Report(), self.month).reader_of(
            file, group.lead.table
        )
        feed = unread_feed(Content(file, file.name, group.format, reader=reader))
        assert feed is not None
        return feed

    def _pieces(self, group: Group, files: list[SourceFile], report: Report) -> Iterator[Piece]:
        table, names = group.lead.table, [file.name for file in files]
        if len(files) < FEWEST_JOINED:
            for file in files:
                if (rows := self._read(file, table, report)[1]).height:
                    yield Piece(table, file.name, rows.with_columns(source_file=pl.lit(file.name)))
            return
        joint = Report()
        reader, rows, offsets = self._read_joined(group, files, joint)
        if not joint.faults:
            # What the reader refuses in each file's form, it may not see in all of them together.
            self._read(files[0], table, first_alone := Report())
            joint.refuse(*first_alone.faults)
        if joint.faults and len({fault.source_file for fault in report.faults}) >= SCREENFUL:
            report.unlisted += joint.fault_count  # A screenful of files already shows what is wrong.
        elif (
            joint.faults
            or reader is None
            or not rows.height
            or not all(map(_holds_for_each_file, joint.findings))
        ):
            size = math.ceil(len(files) / _SPLIT_INTO)
            for first in range(0, len(files), size):
                yield from self._pieces(group, files[first : first + size], report)
        else:
            starts = [offset + group.form.first_row for offset in offsets]
            owners = pl.Series(starts).search_sorted(rows["source_row"], "right") - 1
            rows = rows.with_columns(
                source_file=pl.Series(names).gather(owners),
                source_row=pl.col("source_row") - pl.Series(offsets).gather(owners),
            )
            alone = self._ambiguous_alone(reader, rows)
            for finding in joint.findings:
                own = _of_each_file(finding, names, starts)
                report.findings.extend(finding for finding in own if finding.source_file not in alone)
            yield Piece(table, names[0], rows.filter(~pl.col("source_file").is_in(alone)) if alone else rows)
            for file in files:
                if file.name in alone:
                    yield from self._pieces(group, [file], report)

    def _read_joined(
        self, group: Group, files: list[SourceFile], report: Report
    ) -> tuple[TableReader | None, pl.DataFrame, list[int]]:
        self.folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=self.folder, ignore_cleanup_errors=True) as folder:
            path = Path(folder) / "joined"
            try:
                offsets = group.form.write_joined(files, path)
            except (
                pl.exceptions.PolarsError,
                pl.exceptions.PanicException,
                PermissionError,
                FileNotFoundError,
            ):
                return None, pl.DataFrame(), []
            return *self._read(source_file(files[0].name, path), group.lead.table, report), offsets

    def _read(self, file: SourceFile, table: str, report: Report) -> tuple[TableReader | None, pl.DataFrame]:
        with report.catching(file.name):
            finder = ContentFinder(self.settings, self.folder, report, self.month)
            reader = finder.reader_of(file, table)
            batches = list(reader.batches(report))
            return reader, pl.concat(batches, how="diagonal_relaxed") if batches else pl.DataFrame()
        return None, pl.DataFrame()

    def _ambiguous_alone(self, reader: TableReader, rows: pl.DataFrame) -> set[str]:
        """The files whose own rows do not show the length of their periods, or the order of their dates."""
        table = reader.table
        doubtful: list[pl.DataFrame] = []
        says_minutes = reader.settings.minutes or {"minutes", "hour_quarter"} & reader.layout.positions.keys()
        if table.has_periods and not (says_minutes or reader.layout.labels or table.grain in GRAIN_MINUTES):
            period = pl.col("period")
            is_numbered = "period" in reader.layout.positions
            shows_quarters = (period > MOST_HOURS if is_numbered else period % 4 != 1).any()
            series = rows.filter(minutes=15).group_by("source_file", *resolution_series(table))
            doubtful.append(series.agg(in_doubt=~shows_quarters))
        if "date" in rows:
            day, month = pl.col("date").dt.day(), pl.col("date").dt.month()
            in_doubt = month.n_unique() > 2
            if self.month:
                in_doubt |= ((day == self.month.number) & (month != self.month.number)).any()
            days = rows.select("source_file", "date").unique()
            doubtful.append(days.group_by("source_file").agg(in_doubt=(day <= 12).all() & in_doubt))
        return {name for files in doubtful for name in files.filter("in_doubt")["source_file"]}


def _batches(files: list[SourceFile]) -> Iterator[list[SourceFile]]:
    batch: list[SourceFile] = []
    size_bytes = 0
    for file in files:
        batch.append(file)
        # Parquet can pack a row into less than a byte, and the rows are what takes the memory.
        is_packed = file.head.startswith(b"PAR1")
        size_bytes += (
            pq.read_metadata(file.path).num_rows * _ROW_BYTES if is_packed else file.path.stat().st_size
        )
        if size_bytes >= _JOINED_BYTES or len(batch) >= _MOST_JOINED:
            yield batch
            batch, size_bytes = [], 0
    yield batch


def _holds_for_each_file(finding: Finding) -> bool:
    """A warning about rows is owed to each file. A note cites only its own `row`, which is numbered anew."""
    return finding.source_row is None or finding.severity == "info"


def _of_each_file(finding: Finding, names: list[str], starts: list[int]) -> Iterator[Finding]:
    """The joined file goes by its first member's name. A finding about its layout holds for every member."""
    text, row, others = finding.message.values["text"], finding.source_row, len(names) - 1
    if row is not None:
        owner = max(0, bisect_right(starts, row) - 1)
        names, row = [names[owner]], row - starts[owner] + starts[0]
        text = Message(text.template, text.plural, **text.values | {"row": row})
        text += Message(", counting the {count:,} files like it", count=others)
    elif finding.check_id.endswith("_rounded"):
        text += Message(", here or in the {count:,} files like it", count=others)
    for name in names:
        yield replace(finding, message=about(name, text), source_file=name, source_row=row)
