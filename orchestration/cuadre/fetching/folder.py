"""Saves downloads in the user's folder, each only once a reader has accepted it."""

import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from cuadre.core.files import atomic_write
from cuadre.core.settings import Settings
from cuadre.errors import InputError
from cuadre.fetching.client import DownloadError
from cuadre.messages import Message
from cuadre.reading.contents import ContentFinder
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.settings_file import load_settings
from cuadre.reading.files.sources import find_sources, is_litter
from cuadre.reading.publishers.common.failed_downloads import is_web_page
from cuadre.reading.publishers.common.joining import with_origin
from cuadre.reading.publishers.common.prices import PRICE_TABLES, with_unpublished

_PUBLISHERS = ("OMIE ", "REE ")


@dataclass
class FileSummary:
    """What the publishers' readers found in a file: the days of its rows, and the names of its members."""

    days: set[date] = field(default_factory=set)
    names: list[str] = field(default_factory=list)


class Folder:
    def __init__(self, path: Path) -> None:
        path.mkdir(parents=True, exist_ok=True)
        self.path = path
        self.settings: Settings = load_settings([path])
        self._files: dict[str, list[Path]] = defaultdict(list)
        for file in sorted(path.rglob("*")):
            if file.is_file() and not any(map(is_litter, file.relative_to(path).parts)):
                self._files[file.name].append(file)

    def named(self, start: str) -> list[Path]:
        """The files, in any subfolder, whose name starts so."""
        return [file for name, files in self._files.items() if name.startswith(start) for file in files]

    def summary_of(self, file: Path) -> FileSummary:
        """A file that is refused holds nothing, so it is downloaded again."""
        try:
            return self._read(file)
        except InputError:
            return FileSummary()

    def examine(self, name: str, content: bytes) -> FileSummary:
        with tempfile.TemporaryDirectory(prefix="cuadre-") as scratch:
            (file := Path(scratch, name)).write_bytes(content)
            try:
                return self._read(file)
            except InputError as error:
                problem = Message(
                    "it was not kept, because its reader refuses it: {fault}", fault=error.faults[0].message
                )
                raise DownloadError(problem) from None

    def keep(self, subfolder: str, name: str, content: bytes) -> bool:
        """Takes the place of a file of that name. Returns whether anything changed."""
        target = next(iter(self._files.get(name, ())), self.path / subfolder / name)
        if target.exists() and target.read_bytes() == content:
            return False
        target.parent.mkdir(exist_ok=True)
        with atomic_write(target) as partial:
            partial.write_bytes(content)
        self._files[name] = self._files.get(name) or [target]
        return True

    def _read(self, file: Path) -> FileSummary:
        summary, report = FileSummary(), Report()
        with tempfile.TemporaryDirectory(prefix="cuadre-", ignore_cleanup_errors=True) as scratch:
            finder = ContentFinder(self.settings, Path(scratch), report)
            for content in (
                content for source in find_sources([file]) for content in finder.contents(source)
            ):
                with report.catching(content.name):
                    for piece in content.pieces():
                        if content.format.startswith(_PUBLISHERS) and "date" in piece.rows():
                            summary.days.update(_published_days(piece))
                            summary.names.append(content.name)
        report.raise_faults()
        return summary


def _published_days(piece: Piece) -> set[date]:
    """A day that ends in the zeros of prices to come must be downloaded again."""
    days = set(piece.rows()["date"])
    if piece.part in PRICE_TABLES:
        days -= set(with_unpublished(with_origin(piece)).filter("is_unpublished")["date"])
    return days


def is_page(content: bytes) -> bool:
    return is_web_page(SourceFile("", Path(), content[:4096]))
