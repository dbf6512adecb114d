"""Unpacks zip, gzip and bzip2 files, within the limits. A member's own path never reaches the disk."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from cuadre.core.settings.reading import ReadingSettings
from cuadre.errors import Fault, InputError
from cuadre.messages import Message
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.sources import is_litter, portable_name, too_large

HEAD_BYTES = 16_384
_FREE_EXPANSION_BYTES = 32_000_000
_BLOCK_BYTES = 1 << 20
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_STREAMS: dict[str, Callable[[Path], Any]] = {"gzip": gzip.open, "bzip2": bz2.open}
ARCHIVES = ("zip", *_STREAMS)
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeDecodeError)
_UTF8_NAMES_FLAG = 0x800


def source_file(name: str, path: Path) -> SourceFile:
    with path.open("rb") as file:
        return SourceFile(name, path, file.read(HEAD_BYTES))


def container_kind(file: SourceFile) -> str | None:
    """One of `ARCHIVES`, or one of the things that are zips inside: `workbook` and `document`."""
    if stream := re.match(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9][1\x17])", file.head):
        return stream.lastgroup
    if not file.head.startswith(_ZIP):
        return None
    with _opened_zip(file) as archive:
        names = set(archive.namelist())
    if names & {"xl/workbook.xml", "xl/workbook.bin"} or b"opendocument.spreadsheet" in file.head[:200]:
        return "workbook"
    return "document" if "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= names else "zip"


@dataclass
class Unpacker:
    """Counts what all the archives of a run unpack to. `unopened` picks the members to pass over."""

    folder: Path
    settings: ReadingSettings
    report: Report
    unopened: Callable[[Collection[str]], set[str]]
    unpacked_bytes: int = 0
    file_count: int = 0

    def members(self, file: SourceFile, kind: str, depth: int) -> Iterator[SourceFile]:
        if depth >= self.settings.max_nesting:
            problem = Message(
                "more than {max_nesting} archives one inside another (reading.max_nesting); unpack the outer "
                "ones, or raise that setting",
                max_nesting=self.settings.max_nesting,
            )
            raise InputError([Fault(file.name, problem)])
        if kind == "zip":
            yield from self._zip_members(file)
            return
        inner = re.sub(r"(?i)\.(gz|gzip|bz2)$", "", PurePosixPath(file.name).name)
        try:
            with _STREAMS[kind](file.path) as stream:
                member = self._written(file, f"{file.name}/{inner}", stream)
        except (*_DAMAGE, OSError) as error:
            # Both libraries report damage as an OSError, but only the system's own has a number.
            raise error if getattr(error, "errno", None) else _damaged(file.name, error) from None
        yield member

    def check_read_whole(self, file: SourceFile) -> None:
        """Workbooks, XML and JSON are held in memory, so they have a lower limit."""
        size_bytes = file.path.stat().st_size
        if file.head.startswith(_ZIP):
            with _opened_zip(file) as archive:
                size_bytes = sum(member.file_size for member in archive.infolist())
            self._check_expansion(file, size_bytes)
        self._check_size(file, size_bytes, "max_workbook_gb")

    def _zip_members(self, file: SourceFile) -> Iterator[SourceFile]:
        with _opened_zip(file) as archive:
            members = self._wanted(file, archive)
            # The stated sizes give a quick refusal; zipfile never returns more than they state.
            self._check_expansion(file, sum(member.file_size for member in members.values()))
            self._check_totals(file, [member.file_size for member in members.values()])
            for name, member in sorted(members.items()):
                try:
                    with archive.open(member) as stream:
                        unpacked = self._written(file, name, stream)
                except _DAMAGE as error:
                    self.report.refuse(*_damaged(name, error).faults)
                except RuntimeError:
                    problem = Message(
                        "needs a password, or is packed in a way that is not supported; unzip it first"
                    )
                    self.report.refuse(Fault(name, problem))
                else:
                    yield unpacked

    def _wanted(self, file: SourceFile, archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
        members: dict[str, zipfile.ZipInfo] = {}
        for member in archive.infolist():
            inner = _member_name(member)
            parts = PurePosixPath(inner).parts
            name = "/".join([file.name, *parts])
            if inner.endswith("/") or self.settings.ignores(name):
                continue
            if ".." in parts or re.match(r"/|[A-Za-z]:", inner):
                problem = Message("the path {inner!r} leads outside the archive; pack it again", inner=inner)
                self.report.refuse(Fault(file.name, problem))
            elif name in members:
                problem = Message("the archive holds two files of this name; pack it again with one")
                self.report.refuse(Fault(name, problem))
            elif not any(map(is_litter, parts)):
                members[name] = member
        if needless := self.unopened(members):
            message = Message(
                "No settlement needs {count:,} of its {total:,} files, which were not opened.",
                count=len(needless),
                total=len(members),
            )
            self.report.note("info", "not_read", file.name, message)
        return {name: member for name, member in members.items() if name not in needless}

    def _written(self, archive: SourceFile, name: str, stream: IO[bytes]) -> SourceFile:
        suffix = PurePosixPath(name).suffix
        is_plain = re.fullmatch(r".[A-Za-z0-9]{1,8}", suffix)
        path = self.folder / f"{self.file_count}{suffix if is_plain else ''}"
        size_bytes = 0
        with path.open("wb") as target:
            while block := stream.read(_BLOCK_BYTES):
                size_bytes += len(block)
                self._check_expansion(archive, size_bytes)
                self._check_totals(archive, [size_bytes])
                target.write(block)
        self.unpacked_bytes += size_bytes
        self.file_count += 1
        return source_file(name, path)

    def _check_expansion(self, archive: SourceFile, size_bytes: int) -> None:
        limit = self.settings.max_expansion
        if size_bytes > _FREE_EXPANSION_BYTES and size_bytes > limit * archive.path.stat().st_size:
            problem = Message(
                "unpacks to more than {limit} times its size (reading.max_expansion); raise that setting if "
                "this is expected",
                limit=limit,
            )
            raise InputError([Fault(archive.name, problem)])

    def _check_totals(self, archive: SourceFile, sizes: list[int]) -> None:
        self._check_size(archive, max(sizes, default=0), "max_file_gb")
        self._check_size(archive, self.unpacked_bytes + sum(sizes), "max_unpacked_gb")
        if self.file_count + len(sizes) > (limit := self.settings.max_files):
            problem = Message(
                "the archives hold more than {limit:,} files (reading.max_files); raise that setting if this "
                "is expected",
                limit=limit,
            )
            raise InputError([Fault(archive.name, problem)])

    def _check_size(self, file: SourceFile, size_bytes: int, setting: str) -> None:
        if fault := too_large(file.name, size_bytes, self.settings, setting):
            raise InputError([fault])


def _opened_zip(file: SourceFile) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file.path)
    except (*_DAMAGE, NotImplementedError) as error:
        raise _damaged(file.name, error) from None


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.filename.replace("\\", "/")
    if not member.flag_bits & _UTF8_NAMES_FLAG:
        # macOS writes UTF-8 names without saying so.
        try:
            name = name.encode("cp437").decode("utf-8")
        except UnicodeError:
            return name
    return portable_name(name)


def _damaged(name: str, error: Exception) -> InputError:
    return InputError([Fault(name, Message("is damaged or cut short ({error}); get it again", error=error))])
