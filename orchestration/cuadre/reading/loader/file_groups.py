"""Groups the small files that are cuts of one export, so that they can be read as one table.

Recognising and typing a table has a fixed cost, whatever its rows. Files are grouped only if all that the
reader decides for a whole file must come out the same: they have the same settings, the same header, the
same words in their names and titles, and cells of the same shapes.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import accumulate
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from cuadre.core.settings.reading import ReadingSettings, matches
from cuadre.reading.contents import Content
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.text import with_line_feeds
from cuadre.reading.grids.delimited import records
from cuadre.reading.grids.sheets import file_title
from cuadre.reading.loader.feeds import Feed
from cuadre.reading.loader.records import FileRecord
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meters import says_meters
from cuadre.reading.tables.names import table_named
from cuadre.reading.tables.table_reader import TableReader

SMALL_BYTES = 256_000
_SMALL_PARQUET_ROWS = 20_000
# Each bundle of telemetry has a fixed cost, and a file in the run.
_OWN_BUNDLE_BYTES, _DAYS_BUNDLE_BYTES = 4_000_000, 1_000_000
_DAY_IN_NAME = re.compile(r"(?<!\d)(?:20\d\d\D?[01]\d\D?[0-3]\d|[0-3]\d\D?[01]\d\D?20\d\d)")
_PARQUET = b"PAR1"
_HEADERS_TRIED = 8
_NINES = bytes.maketrans(b"012345678", b"999999999")
_WORD = re.compile(r"[^\W_]+")
_DIGITS = re.compile(r"\d+")
_NUMBER = re.compile(r"[\d.,]+")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+")
_MIDNIGHT = re.compile(rb"(?<![\d:])0?0:00")
_table_named = lru_cache(maxsize=4096)(table_named)


@dataclass(frozen=True)
class TextForm:
    """A header, its row, and the columns whose cells are read one by one whatever the others hold."""

    header_row: int
    header: bytes
    separator: str
    free_columns: frozenset[int]
    unread_columns: tuple[int, ...]

    def signature(self, file: SourceFile) -> Hashable | None:
        text = _text(file)
        lines = text.splitlines()
        top, body = lines[: self.header_row + 1], lines[self.header_row + 1 :]
        separator = self.separator.encode()
        if not any(body) or top[-1] != self.header or any(line.count(b'"') % 2 for line in top):
            return None
        if not text.endswith(b"\n") and body[-1].count(separator) != self.header.count(separator):
            return None  # It may be cut short, which only its own reading would tell.
        shapes = [_cell_shapes(self, line) for line in set(b"\n".join(body).translate(_NINES).splitlines())]
        if None in shapes:
            return None
        filled = list(filter(None, body))
        codes = set(_WORD.findall(filled[0].decode("latin-1").lower()))
        titles = _DATE.sub("", b"\n".join(top[:-1]).decode("latin-1").lower())
        return (
            _name_pattern(file.name, codes),
            _WORD.sub(lambda word: "" if word[0] in codes and not word[0].isdigit() else word[0], titles),
            frozenset().union(*filter(None, shapes)),
            # An empty cell at the top must not be filled from the file before.
            tuple(not cell.strip() for cell in filled[0].split(separator)),
            self._constants(filled[0], filled[-1]),
            tuple(bool(_MIDNIGHT.search(line)) for line in (filled[0], filled[-1])),
            text.isascii() or text.decode("utf-8", "ignore").encode() == text,
            text.isascii(),
        )

    def _constants(self, first_line: bytes, last_line: bytes) -> tuple[str, ...]:
        """A number that runs down an unread column may be a multiplier."""
        if not self.unread_columns:
            return ()
        ends = list(zip(_cells(first_line, self.separator), _cells(last_line, self.separator), strict=False))
        unread = (ends[index] for index in self.unread_columns if index < len(ends))
        return tuple(first if first == last and _NUMBER.fullmatch(first) else "" for first, last in unread)

    def write_joined(self, files: list[SourceFile], path: Path) -> list[int]:
        """Gives, for each file, how many rows of other files come before its own."""
        parts = [_text(file).removesuffix(b"\n").split(b"\n", self.header_row + 1) for file in files]
        path.write_bytes(b"\n".join([*parts[0][:-1], *(part[-1] for part in parts), b""]))
        return [0, *accumulate(part[-1].count(b"\n") + 1 for part in parts[:-1])]

    @property
    def first_row(self) -> int:
        return self.header_row + 2


@dataclass(frozen=True)
class ParquetForm:
    schema: pa.Schema
    first_row = 1

    def signature(self, file: SourceFile) -> Hashable | None:
        try:
            with pq.ParquetFile(file.path) as parquet:
                if (
                    parquet.schema_arrow != self.schema
                    or not 0 < parquet.metadata.num_rows <= _SMALL_PARQUET_ROWS
                ):
                    return None
                group = parquet.metadata.row_group(0)
                statistics = (group.column(index).statistics for index in range(group.num_columns))
                least = [column.min_raw for column in statistics if column and column.has_min_max]
        except (pa.ArrowException, OSError):
            return None
        texts = b" ".join(value for value in least if isinstance(value, bytes))
        return _name_pattern(file.name, set(_WORD.findall(texts.decode("latin-1").lower())))

    def write_joined(self, files: list[SourceFile], path: Path) -> list[int]:
        paths = [file.path for file in files]
        rows = pl.scan_parquet(paths, glob=False, hive_partitioning=False, include_file_paths="\0").collect()
        counts = rows["\0"].rle().struct.field("len")
        rows.drop("\0").write_parquet(path, compression="uncompressed")
        return [0, *accumulate(counts[:-1])]


Form = TextForm | ParquetForm


@dataclass
class Group:
    """`lead` is the feed of the one file that was recognised by itself."""

    form: Form
    format: str
    lead: Feed
    files: list[SourceFile] = field(default_factory=list)


class FileGroups:
    def __init__(self, settings: ReadingSettings) -> None:
        self._settings = settings
        self._forms: dict[Hashable, dict[Form, None]] = defaultdict(dict)
        self._groups: dict[Hashable, Group] = {}

    def join(self, file: SourceFile) -> Group | None:
        """Adds a file that is not yet recognised to the group of files like it, if there is one."""
        if self._forms and _is_small(file):
            kind = self._kind(file)
            for form in list(self._forms.get(kind, ()))[-_HEADERS_TRIED:]:
                if group := self._groups.get((kind, form, form.signature(file))):
                    group.files.append(file)
                    return group
        return None

    def start(self, content: Content, feed: Feed) -> bool:
        """Puts a recognised table in a group, unless it must be read alone."""
        file, reader = content.file, content.reader
        form = _form(file, reader) if reader and _is_small(file) and not reader.nets_rows else None
        if form is None or (signature := form.signature(file)) is None:
            return False
        kind = self._kind(file)
        self._forms[kind].pop(form, None)
        self._forms[kind][form] = None
        self._groups.setdefault((kind, form, signature), Group(form, content.format, feed)).files.append(file)
        return True

    def groups(self, table: str, names: Container[str]) -> Iterator[Group]:
        """Cut down to the files of those names."""
        for group in self._groups.values():
            if group.lead.table == table and (files := [file for file in group.files if file.name in names]):
                yield replace(group, files=files)

    def _kind(self, file: SourceFile) -> Hashable:
        patterns = tuple(matches(file.name, pattern) for pattern in self._settings.files)
        table = _table_named(_DIGITS.sub("0", file_title(file.name)))
        return table, says_meters(file.name), file.head.startswith(_PARQUET), patterns


def telemetry_bundles(files: Iterable[FileRecord]) -> dict[str, list[FileRecord]]:
    """The files that are integrated together: a large one, those named after one day, or the small rest."""
    by_day: dict[str, list[FileRecord]] = defaultdict(list)
    bundles: dict[str, list[FileRecord]] = defaultdict(list)
    for file in sorted(files, key=lambda file: file.name):
        days = _DAY_IN_NAME.findall(file.name) if file.size_bytes < _OWN_BUNDLE_BYTES else []
        by_day[days[-1] if days else file.name].append(file)
    for label, own in by_day.items():
        sizes = [file.size_bytes for file in own]
        is_little = max(sizes) <= SMALL_BYTES and sum(sizes) < _DAYS_BUNDLE_BYTES
        bundles["small files of telemetry" if is_little else f"telemetry of {label}"] += own
    return bundles


def _is_small(file: SourceFile) -> bool:
    return file.path.stat().st_size <= SMALL_BYTES


def _form(file: SourceFile, reader: TableReader) -> Form | None:
    layout = reader.layout
    if file.head.startswith(_PARQUET):
        schema = pq.read_schema(file.path).remove_metadata()
        figures = _columns_of_types(layout, "decimal") | set(layout.labels)
        is_typed = not any("string" in str(schema.types[index]) for index in figures)
        return ParquetForm(schema) if is_typed and not layout.unread else None
    lines = _text(file).splitlines()
    has_two_header_rows = reader.grid.top[layout.header_row + 1 :][:1] == [[]]
    if b"\0" in file.head or len(lines) <= layout.header_row or has_two_header_rows:
        return None
    header, separator = lines[layout.header_row], reader.grid.separator
    if len(_cells(header, separator)) != len(layout.headers):
        return None
    free_columns = _columns_of_types(layout, "text", "choice")
    return TextForm(layout.header_row, header, separator, free_columns, tuple(layout.unread))


def _columns_of_types(layout: Layout, *types: str) -> frozenset[int]:
    columns = layout.table.columns
    return frozenset(
        at for role, at in layout.positions.items() if role in columns and columns[role].type in types
    )


def _text(file: SourceFile) -> bytes:
    return with_line_feeds(file.path.read_bytes())


def _cells(line: bytes, separator: str) -> list[str]:
    try:
        return next((cells for cells, _, _ in records(line.decode("latin-1"), separator)), [])
    except csv.Error:
        return []


@lru_cache(maxsize=4096)
def _cell_shapes(form: TextForm, line: bytes) -> frozenset[tuple[int, str]] | None:
    """`-99,999` has the shape `-9,9`. A line with no figure is a remark, and all its words count."""
    if line.count(b'"') % 2:
        return None
    cells = list(enumerate(_cells(line, form.separator)))
    bound = [(index, cell) for index, cell in cells if index not in form.free_columns]
    has_figures = any("9" in cell for _, cell in bound)
    return frozenset((index, re.sub(r"9+", "9", cell)) for index, cell in (bound if has_figures else cells))


def _name_pattern(name: str, codes: set[str]) -> tuple[str, ...]:
    """The words of a name that are neither numbers nor codes from the file's own rows."""
    words = (word for word in _WORD.findall(file_title(name).lower()) if word not in codes)
    return tuple(filter(None, (_DIGITS.sub("", word) for word in words)))
