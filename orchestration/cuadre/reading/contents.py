"""Recognises what each file holds: an archive, a publisher's format, a table, or nothing to read."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.errors import Fault, InputError
from cuadre.findings import Severity
from cuadre.messages import Message
from cuadre.reading import publishers
from cuadre.reading.files.archives import ARCHIVES, Unpacker, container_kind, source_file
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.settings_file import SETTINGS_FILE, is_in_force, parse_settings, settings_bytes
from cuadre.reading.files.sources import Source
from cuadre.reading.files.text import head_text
from cuadre.reading.grids.delimited import delimited_grid
from cuadre.reading.grids.sheets import Grid, file_title, parquet_grid, sheet_grids
from cuadre.reading.publishers import simel
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.names import table_named
from cuadre.reading.tables.recognition import IGNORE_HINT, check_layout, find_layout
from cuadre.reading.tables.table_reader import TableReader

HELP_MARKS = {"en": "# Help: ", "es": "# Ayuda: "}
EXAMPLE_MARKS = {"en": "# Example: ", "es": "# Ejemplo: "}
_OLE = b"\xd0\xcf\x11\xe0"
_NOTES = re.compile(r"(?i)(notes?|notas?)(?![a-z])")
_DOCUMENT = re.compile(
    r"(?i)(readme|l[eé]eme|licen[cs]e|licencia|changelog|makefile)(\.txt)?"
    r"|.*\.(md|rst|pdf|docx?|odt|rtf|pptx?|html?|png|jpe?g|gif|svg|eml|msg|log|lnk|url"
    r"|py|ipynb|r|sh|bat|ps1|sql|ya?ml|ini|toml|xsd|sha256|md5|duckdb)"
)


@dataclass(frozen=True)
class Content:
    """A file, or one sheet of it. `reader` is set for Cuadre's own tables, and `readings` for SIMEL's."""

    file: SourceFile
    name: str
    format: str
    pieces: Callable[[], Iterable[Piece]] = tuple
    reader: TableReader | None = None
    readings: Callable[[Report], Iterator[Piece]] | None = None


class ContentFinder:
    """What is not recognised is refused if it may hold figures, and gets a finding otherwise."""

    def __init__(self, settings: Settings, folder: Path, report: Report, month: Month | None = None) -> None:
        self.settings, self.report, self.month = settings, report, month
        self.unpacker = Unpacker(folder, settings.reading, report, publishers.unopened_members)

    def contents(
        self, source: Source, is_wanted: Callable[[SourceFile], bool] = lambda file: True
    ) -> Iterator[Content]:
        """A file or a member that is not wanted is not looked into."""
        with self.report.catching(source.name):
            table = "coefficient_overrides" if source.is_overrides else None
            yield from self._contents(source_file(source.name, source.path), 0, table, is_wanted)

    def reader_of(self, file: SourceFile, table: str) -> TableReader:
        """For a CSV or Parquet file whose table is known."""
        encoding = self.settings.reading.of_file(file.name).encoding
        grid = parquet_grid(file) if file.head.startswith(b"PAR1") else delimited_grid(file, encoding)
        grid = without_guidance(grid)
        return self._reader(grid, self._layout(grid, table))

    def _contents(
        self, file: SourceFile, depth: int, table: str | None, is_wanted: Callable[[SourceFile], bool]
    ) -> Iterator[Content]:
        if not is_wanted(file):
            return
        kind = container_kind(file)
        if kind in ARCHIVES:
            yield Content(file, file.name, kind)
            for member in self.unpacker.members(file, kind, depth):
                with self.report.catching(member.name):
                    yield from self._contents(member, depth + 1, table, is_wanted)
        else:
            yield from self._file_contents(file, kind, table)

    def _file_contents(self, file: SourceFile, kind: str | None, table: str | None) -> Iterator[Content]:
        title = file_title(file.name).lower()
        form = self.settings.reading.of_file(file.name)
        is_free = not table and not form.table
        is_document = is_free and (kind == "document" or _DOCUMENT.fullmatch(title))
        is_workbook = kind == "workbook" or (file.head.startswith(_OLE) and not is_document)
        is_markup = re.match(r'\s*(<|\{|\[\s*[\[{"])', head_text(file.head))
        if is_workbook or is_markup:
            self.unpacker.check_read_whole(file)
        if is_free and title.endswith(".toml") and self._holds_settings(file, title):
            yield Content(file, file.name, "settings")
        elif not table and (meters := simel.format_of(file, self.settings.reading)):
            readings = partial(simel.readings, meters, file)
            yield Content(file, file.name, f"SIMEL {meters.name}", readings=readings)
        elif is_free and (known := next((f for f in publishers.FORMATS if f.recognises(file)), None)):
            log = FileLog(file.name, self.settings, self.report.findings)
            yield Content(file, file.name, known.name, partial(known.read, file, log))
        elif is_workbook:
            yield from self._sheets(file, table)
        elif file.head.startswith(b"PAR1"):
            grid = parquet_grid(file)
            yield self._table(file, grid, self._layout(grid, table))
        elif is_document:
            severity: Severity = "warning" if table_named(title) else "info"
            self.report.note(
                severity, "file_not_read", file.name, Message("is a document, so it was not read")
            )
            yield Content(file, file.name, "document")
        elif not file.head.strip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"):
            raise InputError(
                [Fault(file.name, Message("is empty, as a failed export leaves it") + IGNORE_HINT)]
            )
        elif is_markup or not head_text(file.head):
            raise _unrecognised(file.name)
        else:
            grid = without_guidance(delimited_grid(file, form.encoding))
            layout = self._layout(grid, table)
            is_prose = layout is None and title.endswith(".txt") and not _has_figures(grid)
            yield self._passed_over(file, grid.name) if is_prose else self._table(file, grid, layout)

    def _sheets(self, file: SourceFile, table: str | None) -> Iterator[Content]:
        """Beside a sheet that is a table, those that are far from being one are notes and summaries."""
        others, has_a_table = [], False
        for sheet in sheet_grids(file, self.settings.reading):
            grid = without_guidance(sheet)
            if grid is not sheet and not any(map(any, grid.top)):
                continue  # The template's drop-down lists.
            with self.report.catching(grid.name):
                had_a_table, has_a_table = has_a_table, True
                layout = self._layout(grid, table)
                is_near = layout and len(layout.missing) < min(2, len(layout.positions))
                if is_near or table_named(grid.titles[0]):
                    yield self._table(file, grid, layout)
                else:
                    has_a_table = had_a_table
                    others.append((grid, layout))
        for grid, layout in others:
            with self.report.catching(grid.name):
                yield self._passed_over(file, grid.name) if has_a_table else self._table(file, grid, layout)
        if not has_a_table and not others:
            yield self._passed_over(file, file.name)

    def _layout(self, grid: Grid, table: str | None) -> Layout | None:
        settings = self.settings.reading.of_file(grid.name)
        return find_layout(grid, table or settings.table, settings)

    def _table(self, file: SourceFile, grid: Grid, layout: Layout | None) -> Content:
        if layout is None and _NOTES.match(file_title(file.name)):
            return self._passed_over(file, grid.name)
        reader = self._reader(grid, layout)
        return Content(file, grid.name, grid.format, partial(table_pieces, reader, self.report), reader)

    def _reader(self, grid: Grid, layout: Layout | None) -> TableReader:
        if layout is None:
            raise _unrecognised(grid.name)
        check_layout(layout)
        return TableReader(layout, self.month)

    def _passed_over(self, file: SourceFile, name: str) -> Content:
        self.report.note(
            "warning", "file_not_read", name, Message("holds no table that Cuadre knows, so it was not read")
        )
        return Content(file, name, "not read")

    def _holds_settings(self, file: SourceFile, title: str) -> bool:
        """Refuses settings that lie where they do not count, unless they change nothing."""
        try:
            values = parse_settings(file.name, settings_bytes(file.path))
        except InputError:
            if title == SETTINGS_FILE:
                raise
            return False
        if not is_in_force(values, self.settings):
            problem = Message(
                "its settings are not in force: they count in a cuadre.toml at the top of an input folder, "
                "or in a file given as a PATH"
            )
            raise InputError([Fault(file.name, problem + IGNORE_HINT)])
        return True


def table_pieces(reader: TableReader, report: Report) -> Iterator[Piece]:
    return (Piece(reader.table.name, reader.grid.name, rows) for rows in reader.batches(report))


def without_guidance(grid: Grid) -> Grid:
    """The help and the example that head a template's sheet say nothing of the figures below them."""
    top = list(grid.top)
    for row, cells in enumerate(top):
        if not cells or not cells[0].startswith((*HELP_MARKS.values(), *EXAMPLE_MARKS.values())):
            return replace(grid, top=top) if row else grid
        top[row] = [""] * len(cells)
    return replace(grid, top=top)


def _has_figures(grid: Grid) -> bool:
    """Whether some line has three numbers that stand alone, or one in a cell of its own."""
    number = r"[-+]?[0-9][0-9.,]*"
    return any(
        (len(cells) > 1 and any(re.fullmatch(number, cell) for cell in cells))
        or len(re.findall(rf"(?<!\S){number}(?!\S)", " ".join(cells))) > 2
        for cells in grid.top
    )


def _unrecognised(name: str) -> InputError:
    problem = Message(
        "is not recognised as a publisher's format, nor by its name or header as one of Cuadre's tables"
    )
    return InputError([Fault(name, problem + IGNORE_HINT)])
