"""Finds which tables each file feeds, and opens a file that an earlier run knew only when it is needed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from cuadre.core.digests import file_digest
from cuadre.core.periods import Month
from cuadre.core.progress import progress
from cuadre.core.settings import Settings
from cuadre.messages import Message
from cuadre.reading import publishers
from cuadre.reading.contents import Content, ContentFinder
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.sources import Source
from cuadre.reading.loader.feeds import Feed, PieceBuffer, feed_of, held_pieces, unread_feed
from cuadre.reading.loader.file_groups import FileGroups, Group, telemetry_bundles
from cuadre.reading.loader.idle_settings import idle_settings, refusals
from cuadre.reading.loader.joint_reading import JointReader
from cuadre.reading.loader.records import FileIdentity, FileRecord, archives_around
from cuadre.reading.storing.store import rows_by_file


class Survey:
    """`report` holds what was found on opening the files. What their rows show comes with `feeds`.

    The telemetry is cut into `bundles` of files. The name of one may stand for that of a table.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        settings: Settings,
        folder: Path,
        month: Month | None,
        recalled: Mapping[FileIdentity, list[FileRecord]],
    ) -> None:
        self.report = Report()
        self.files: dict[str, FileRecord] = {}
        self.buffer = PieceBuffer(folder / "held")
        self._sources, self._settings, self._month, self._recalled = sources, settings, month, recalled
        self._folders = (folder / f"unpacked-{number}" for number in count())
        self._file_groups = FileGroups(settings.reading)
        self._joint_reader = JointReader(settings, folder / "joined", month)
        self._single: dict[tuple[str, str], list[Feed]] = defaultdict(list)
        self._feeds: dict[str, list[Feed]] = {}
        self._new: set[str] = set()
        self._idle: dict[str, dict[str, Message]] = {}
        finder = self._finder(self.report)
        with progress(Message("Opening files"), len(sources), Message("files")) as advance:
            for source in sources:
                self._look_at(source, finder)
                advance(1)
        if not self.report.faults:
            self.report.refuse(*refusals(settings.reading, self._idle, self.files.keys() - self._new))
        self._files_of_table: dict[str, list[FileIdentity]] = defaultdict(list)
        for file in self.files.values():
            self.report.findings.extend(() if file.name in self._new else file.findings)
            for table in file.tables:
                self._files_of_table[table].append(file.identity)
        self._unopened = defaultdict(
            set, {table: self._names([table]) - self._new for table in self._files_of_table}
        )
        self.bundles = telemetry_bundles(self.files[name] for name in self._names(["telemetry"]))
        for name, files in self.bundles.items():
            self._files_of_table[name] = [file.identity for file in files]

    def ingredients(self, tables: Collection[str]) -> list[FileIdentity]:
        """The files on which some tables depend."""
        return sorted({identity for table in tables for identity in self._files_of_table[table]})

    def knew(self, ingredients: list[FileIdentity]) -> bool:
        """Whether the files' records are whole without reading them."""
        return not any(name in self._new for name, _, _ in ingredients)

    def feeds(self, tables: Collection[str]) -> dict[str, list[Feed]]:
        """Each table's feeds, in an order that does not depend on which files were known.

        The telemetry's go by their bundles. The lists are the survey's own:
        a caller may put in them feeds that it has read ahead.
        """
        keys = [key for table in tables for key in (self.bundles if table == "telemetry" else [table])]
        pending = {key: "telemetry" if key in self.bundles else key for key in keys if key not in self._feeds}
        self._open_known(set(pending.values()), self._names(pending))
        for key, table in pending.items():
            names = self._names([key])
            single = (feed for name in names for feed in self._single.pop((table, name), []))
            joined = map(self._joint_reader.feed, self._file_groups.groups(table, names))
            self._feeds[key] = sorted([*single, *map(self._counted, joined)], key=lambda feed: feed.name)
        return {key: self._feeds[key] for key in keys}

    def file_of(self, name: str) -> FileRecord | None:
        """The file of that name, or the one that has that sheet: a sheet's name follows a `#`."""
        while name and name not in self.files:
            name = name.rpartition("#")[0]
        return self.files.get(name)

    def format_of(self, name: str) -> str:
        file = self.file_of(name)
        return file.format if file else ""

    def _names(self, tables: Collection[str]) -> set[str]:
        return {name for table in tables for name, _, _ in self._files_of_table[table]}

    def _finder(self, report: Report) -> ContentFinder:
        folder = next(self._folders)
        folder.mkdir(parents=True)
        return ContentFinder(self._settings, folder, report, self._month)

    def _look_at(self, source: Source, finder: ContentFinder) -> None:
        def is_wanted(file: SourceFile) -> bool:
            sha256 = source.sha256() if file.name == source.name else file_digest(file.path)
            if known := self._recalled.get((file.name, sha256, source.is_overrides)):
                self.files.update((record.name, record) for record in known)
                return False
            record = FileRecord(file.name, sha256, source.is_overrides, file.path.stat().st_size)
            self.files[file.name] = record
            self._new.add(file.name)
            if group := self._joined(source, file):
                record.format = group.format
                record.feeds(group.lead.table)
            return group is None

        first = len(self.report.findings)
        for content in finder.contents(source, is_wanted):
            record = self.files[content.file.name]
            record.format = content.format if content.reader or not record.format else record.format
            with self.report.catching(content.name):
                self._take(content, record, lambda table: True)
            if content.reader or record.tables:
                self._idle[content.name] = idle_settings(content, self._settings.reading)
        for finding in self.report.findings[first:]:
            (self.file_of(finding.source_file or "") or self.files[source.name]).findings.append(finding)

    def _open_known(self, tables: set[str], names: set[str]) -> None:
        unopened = set().union(*(self._unopened[table] for table in tables))
        if not (names := names & unopened):
            return
        if archives := {archive for name in names for archive in archives_around(name, self.files)}:
            # Otherwise an archive could be unpacked once for each bundle.
            names |= {name for name in unopened if next(archives_around(name, self.files), None) in archives}
        for table in tables:
            self._unopened[table] -= names
        wanted = names | archives
        sources = [source for source in self._sources if source.name in wanted]
        # Their findings and their records are already here.
        report = Report()
        finder = self._finder(report)

        def is_wanted(source: Source, file: SourceFile) -> bool:
            return file.name in wanted and not self._joined(source, file)

        with progress(Message("Opening files again"), len(sources), Message("files")) as advance:
            for source in sources:
                for content in finder.contents(source, partial(is_wanted, source)):
                    with report.catching(content.name):
                        self._take(content, replace(self.files[content.file.name]), tables.__contains__)
                advance(1)
        self.report.merge(replace(report, findings=[]))

    def _joined(self, source: Source, file: SourceFile) -> Group | None:
        return None if source.is_overrides else self._file_groups.join(file)

    def _take(self, content: Content, record: FileRecord, is_wanted: Callable[[str], bool]) -> None:
        """A sheet is in memory already, and only reading tells a publisher's tables: so both are read now."""
        if feed := unread_feed(content):
            record.feeds(feed.table)
            if is_wanted(feed.table) and (record.is_overrides or not self._file_groups.start(content, feed)):
                self._single[feed.table, record.name].append(self._counted(feed))
            return
        held: dict[str, list[Piece]] = defaultdict(list)
        if reader := content.reader:
            record.feeds(reader.table.name)
            if not is_wanted(reader.table.name):
                return
            held[reader.table.name] = []
        row_counts: dict[str, int] = defaultdict(int)
        for piece in content.pieces():
            rows = piece.rows()
            record.feeds(piece.table, rows.height)
            if piece.part and (tie := sorted({piece.table, *publishers.tables_joined(piece.part)})):
                record.ties = record.ties if tie in record.ties else [*record.ties, tie]
            if is_wanted(piece.table):
                held[piece.table].append(self.buffer.held(replace(piece, frame=rows)))
                row_counts[piece.table] += rows.height
        for table, pieces in held.items():
            feed = feed_of(content, table, held_pieces(pieces), row_counts[table])
            self._single[table, record.name].append(feed)

    def _counted(self, feed: Feed) -> Feed:
        """The feed of whole files, which notes their rows in their records once it has read them all."""
        if feed.plain_parquet:
            self.files[feed.name].rows = feed.rough_row_count
            return feed

        def pieces(report: Report) -> Iterator[Piece]:
            counts = dict.fromkeys(feed.joined_files or [feed.name], 0)
            for piece in feed.pieces(report):
                for name, rows in rows_by_file(piece.source_file, piece.rows()).items():
                    counts[name] += rows
                yield piece
            for name, rows in counts.items():
                self.files[name].rows = rows

        return replace(feed, pieces=pieces)
