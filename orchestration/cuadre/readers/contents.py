"""Says what each file holds: an archive, a publisher's format, one of Cuadre's tables, or nothing to read."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from cuadre.errors import Fault, InputError
from cuadre.periods import Month
from cuadre.readers import publishers
from cuadre.readers.archives import Unpacker, container_kind, source_file
from cuadre.readers.delimited import delimited_grid
from cuadre.readers.grids import Grid, parquet_grid, sheet_grids
from cuadre.readers.layout import find_layout, table_named
from cuadre.readers.model import Piece, ReadContext, SourceFile
from cuadre.readers.report import Report
from cuadre.readers.settings_file import MAX_SETTINGS_BYTES, SETTINGS_FILE, is_in_force, parse_settings
from cuadre.readers.sources import Source
from cuadre.readers.table_reader import TableReader
from cuadre.readers.text_blocks import is_text
from cuadre.settings import Settings

_OLE = b"\xd0\xcf\x11\xe0"
_DOCUMENT = re.compile(
    r"(?i)(readme|leeme|léeme|license|licence|licencia|changelog|makefile)[^/]*"
    r"|.*\.(md|rst|pdf|docx?|odt|rtf|pptx?|png|jpe?g|gif|svg|eml|msg|log|py|ipynb|r|sh|bat|ps1|sql|ya?ml|ini|lnk|url|xsd|sha256|md5)"
)
_IGNORE_HINT = "If it is not input, add it to reading.ignore in cuadre.toml"


@dataclass(frozen=True)
class Content:
    """A file, or one sheet of it. `reader` is set for Cuadre's own tables."""

    file: SourceFile
    name: str
    format: str
    pieces: Callable[[], Iterable[Piece]] = tuple
    reader: TableReader | None = None


class ContentFinder:
    """What cannot be recognised is refused if it may hold figures, and is a finding if it is only a document."""

    def __init__(self, settings: Settings, folder: Path, report: Report, month: Month | None = None) -> None:
        self.settings, self.report, self.month = settings, report, month
        self.unpacker = Unpacker(folder, settings.reading, report)

    def contents(self, source: Source) -> Iterator[Content]:
        with self.report.catching(source.name):
            table = "coefficient_overrides" if source.is_overrides else None
            yield from self._contents(source_file(source.name, source.path), 0, table)

    def _contents(self, file: SourceFile, depth: int, table: str | None) -> Iterator[Content]:
        kind = container_kind(file)
        if kind in ("zip", "gzip"):
            yield Content(file, file.name, kind)
            for member in self.unpacker.members(file, kind, depth):
                with self.report.catching(member.name):
                    yield from self._contents(member, depth + 1, table)
            return
        title = PurePosixPath(file.name).name
        form = self.settings.reading.of_file(file.name)
        is_forced = bool(table or form.table)
        is_workbook = kind == "workbook" or (file.head.startswith(_OLE) and not _DOCUMENT.fullmatch(title))
        is_markup = file.head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<", b"{", b"[{", b"[\n", b"[\r"))
        if is_workbook or is_markup:
            self.unpacker.check_read_whole(file)
        if not is_forced and (title.lower() == SETTINGS_FILE or title.lower().endswith(".toml")):
            yield self._settings(file)
        elif not is_forced and (known := next((f for f in publishers.FORMATS if f.recognises(file)), None)):
            context = ReadContext(self.settings, self.report.findings)
            yield Content(file, file.name, known.name, partial(known.read, file, context))
        elif is_workbook:
            yield from self._sheets(file, table)
        elif file.head.startswith(b"PAR1"):
            grid = parquet_grid(file)
            yield self._table(file, grid, table) or self._unknown(file, grid, may_hold_figures=True)
        elif not is_forced and (kind == "document" or _DOCUMENT.fullmatch(title)):
            self.report.note("info", "file_not_read", file.name, "is a document, so it was not read")
            yield Content(file, file.name, "document")
        elif not file.head.strip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"):
            raise InputError([Fault(file.name, f"is empty, as a failed export leaves it. {_IGNORE_HINT}")])
        elif is_markup or not is_text(file.head):
            raise _unrecognised(file.name)
        else:
            grid = delimited_grid(file, form.encoding)
            may_hold_figures = _has_figures(grid) or not title.lower().endswith(".txt")
            yield self._table(file, grid, table) or self._unknown(file, grid, may_hold_figures)

    def _sheets(self, file: SourceFile, table: str | None) -> Iterator[Content]:
        unknown, is_input = [], False
        for grid in sheet_grids(file, self.settings.reading):
            with self.report.catching(grid.name):
                is_named = table_named(grid.titles[0]) is not None
                # A workbook's name speaks for its sheets of figures, not for its notes.
                if not is_named and not _has_figures(grid) and not any(map(_is_a_row, grid.top)):
                    unknown.append(grid)
                    continue
                was_input, is_input = is_input, True
                if content := self._table(file, grid, table):
                    yield content
                else:
                    is_input = was_input
                    unknown.append(grid)
        for grid in unknown:
            with self.report.catching(grid.name):
                yield self._unknown(file, grid, may_hold_figures=not is_input)
        if not is_input and not unknown:
            self.report.note("warning", "file_not_read", file.name, "has no sheet to read")
            yield Content(file, file.name, "not read")

    def _table(self, file: SourceFile, grid: Grid, table: str | None) -> Content | None:
        form = self.settings.reading.of_file(grid.name)
        if (layout := find_layout(grid, table or form.table)) is None:
            return None
        reader = TableReader(grid, layout, form, self.month)

        def pieces() -> Iterator[Piece]:
            return (Piece(layout.table.name, grid.name, rows) for rows in reader.batches(self.report))

        return Content(file, grid.name, grid.format, pieces, reader)

    def _unknown(self, file: SourceFile, grid: Grid, may_hold_figures: bool) -> Content:
        if may_hold_figures:
            raise _unrecognised(grid.name)
        self.report.note(
            "warning", "file_not_read", grid.name, "is not a table that Cuadre knows, so it was not read"
        )
        return Content(file, grid.name, "not read")

    def _settings(self, file: SourceFile) -> Content:
        with file.path.open("rb") as stream:
            values = parse_settings(file.name, stream.read(MAX_SETTINGS_BYTES + 1))
        if not is_in_force(values, self.settings):
            problem = (
                f"its settings are not in force: they count in a {SETTINGS_FILE} at the top of an input folder, or in "
                f"a file named on the command line. {_IGNORE_HINT}"
            )
            raise InputError([Fault(file.name, problem)])
        return Content(file, file.name, "settings")


def _is_a_row(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1


def _has_figures(grid: Grid) -> bool:
    """Whether some row has a number in a cell of its own, or is mostly digits."""
    return any(
        (_is_a_row(cells) and any(re.fullmatch(r"[-+]?[0-9][0-9.,]*", cell) for cell in cells))
        or len(re.findall(r"(?<!\S)-?[0-9][0-9.,]*(?!\S)", " ".join(cells))) > 2
        for cells in grid.top
    )


def _unrecognised(name: str) -> InputError:
    problem = f"is neither a publisher's format that Cuadre knows nor, by its name or header, one of its tables. {_IGNORE_HINT}"
    return InputError([Fault(name, problem)])
