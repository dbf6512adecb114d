"""Parses one file of the zips (title, time of issue, rows, closing `*`), and picks the latest run's."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from itertools import dropwhile
from typing import Any

import polars as pl

from cuadre.errors import Fault
from cuadre.messages import Message, plural
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import expected_one_of
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.joining import Joining, ranked, with_origin
from cuadre.reading.publishers.common.text import Row, starred_rows, without_empty_end
from cuadre.reading.publishers.common.values import exact, written_day
from cuadre.reading.publishers.ree.settlement.names import MemberName, kind_and_tariff, run_rank

Schema = Mapping[str, pl.DataType | type[pl.DataType]]

FINEST_PLACES = 6
FIGURE = pl.Decimal(24, FINEST_PLACES)
_EPOCH = datetime(1990, 1, 1)
_SECONDS_IN_A_RUN = 10**10


@dataclass
class Member:
    kind: str
    name: MemberName
    log: FileLog
    body: list[Row]
    issued_seconds: int
    has_rounded: bool = False

    @classmethod
    def read(cls, kind: str, source: SourceFile, log: FileLog) -> "Member":
        rows = list(starred_rows(source, log, has_title=False))
        body = list(dropwhile(_is_title, rows))
        name = MemberName.parse(source.name)
        if not name.tariff and len(body) < len(rows):
            name = replace(name, tariff=kind_and_tariff(rows[0][1][0])[1])
        issued = _time_of_issue(body[0][1]) if body else None
        seconds = int((issued - _EPOCH).total_seconds()) if issued else 0
        return cls(kind, name, log, body[1:] if issued else body, seconds)

    def version(self, run: str) -> int:
        """Ranks by the run, then by the time of issue, then by the number in the zip's name."""
        reissue = re.search(r"(?i)\.([0-9]{1,2})\.zip/[^/]*$", self.log.name)
        issue = run_rank(run) * _SECONDS_IN_A_RUN + self.issued_seconds
        return issue * 100 + (int(reissue[1]) if reissue else 0)

    def rows(self, layout: Message, needed: int | None = None) -> Iterator[Row]:
        """Each with a cell for every field of `layout`. The first `needed` of them must be there."""
        width = layout.count(";") + 1
        for row, cells in self.body:
            if len(cells) < (width if needed is None else needed) or any(cells[width:]):
                self.log.fault(expected_one_of(layout), row, value=";".join(cells))
            else:
                yield row, (cells + [""] * width)[:width]

    def day(self, text: str, row: int) -> date | None:
        """A day that the file is about. One outside its name's days has had its day and month swapped."""
        day, name = written_day(text), self.name
        if day is None:
            self.log.fault(Message("expected a date as DD/MM/YYYY"), row, Message("date"), text)
        elif name.first_day and name.last_day and not name.first_day <= day <= name.last_day:
            problem = Message(
                "the file's name says that it runs from {first_day} to {last_day}",
                first_day=name.first_day,
                last_day=name.last_day,
            )
            self.log.fault(problem, row, Message("date"), text)
            return None
        return day

    def figure(self, text: str, row: int, column: str, places: int = FINEST_PLACES) -> Decimal | None:
        """REE allows some figures more decimals than a settlement uses, so those are rounded."""
        if not text:
            return None
        value = exact(self.log, text, max(places, FINEST_PLACES), row, column)
        rounded = value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
        if rounded != value and not self.has_rounded:
            self.has_rounded = True
            message = Message(
                "Figures with more than {places} decimals are rounded. The first is {figure}.",
                places=places,
                figure=text,
            )
            self.log.note("warning", "decimals_rounded", message, source_row=row)
        return rounded

    def part(
        self, table: str, schema: Schema, rows: Sequence[Sequence[Any]], run: str | None = None
    ) -> Piece:
        """`rows` end with their row's number."""
        run = self.name.run if run is None else run
        frame = pl.DataFrame(rows, {**schema, "source_row": pl.Int64}, orient="row")
        frame = frame.with_columns(party=pl.lit(self.name.party), run=pl.lit(run))
        name = self.log.name
        return Piece(table, name, frame, f"{self.kind} {name}", self.version(run), self.kind)


def latest(joining: Joining, kind: str, *scope: str | pl.Expr, may_tie: bool = False) -> pl.DataFrame | None:
    """The rows of one kind of member. Where several files give the same `scope`, the latest counts.

    Two files of one version that differ are refused, unless they `may_tie`, as the lists of two months do.
    """
    frames = _without_copies(joining.pieces(kind))
    if not frames or (rows := pl.concat(frames)).is_empty():
        return None
    rows = ranked(rows, pl.col("version"), scope)
    kept = rows.filter("is_latest")
    tied = kept.filter(pl.col("source_file") != pl.col("latest_file")).select("source_file", "latest_file")
    for name, other in () if may_tie else tied.unique().rows():
        problem = Message(
            "{other} is of the same run, days and time of issue, but has other rows. Keep only the one that "
            "is as REE sent it.",
            other=other,
        )
        joining.report.refuse(Fault(name, problem))
    replaced = rows.filter(~pl.col("source_file").is_in(kept["source_file"].unique().implode()))
    note_superseded(joining, replaced)
    return kept.filter(pl.col("source_file") == pl.col("latest_file")).drop("is_latest", "latest_file")


def note_superseded(joining: Joining, rows: pl.DataFrame) -> None:
    """One line for all the files of `rows`, which name their `latest_file`."""
    if files := rows.select("source_file", "latest_file").unique("source_file", maintain_order=True).rows():
        message = Message("It gives way to the later version in {file}.", file=files[0][1])
        if count := len(files) - 1:
            message += plural(
                " So does {count} more file of its kind.",
                " So do {count} more files of its kind.",
                count=count,
            )
        joining.log_of(files[0][0]).note("info", "file_superseded", message)


def _without_copies(pieces: list[Piece]) -> list[pl.DataFrame]:
    """A folder may hold both a zip and its files. Of two copies, one that still has REE's name is kept."""
    frames: dict[tuple[int, int], pl.DataFrame] = {}
    for piece in sorted(pieces, key=lambda piece: not MemberName.parse(piece.source_file).run):
        rows = with_origin(piece)
        content = rows.drop("source_file", "source_row", "party", "version").hash_rows()
        frames.setdefault((piece.version // 100, hash(tuple(content.sort()))), rows)
    return list(frames.values())


def _is_title(row: Row) -> bool:
    """REE's title, or a note that somebody has put beside it."""
    first, *others = without_empty_end(row[1]) or [""]
    return not others and ";" not in first and written_day(first) is None


def _time_of_issue(cells: list[str]) -> datetime | None:
    numbers = [parse_whole(cell) for cell in without_empty_end(cells)]
    if 3 <= len(numbers) <= 6 and None not in numbers:
        with suppress(ValueError, OverflowError):
            issued = datetime(*numbers)  # type: ignore[arg-type]
            return issued if 1990 <= issued.year < 2100 else None
    return None
