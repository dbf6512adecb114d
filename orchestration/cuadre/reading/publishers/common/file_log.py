"""Collects the faults and findings of one publisher's file or sheet."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from cuadre.core.periods import periods_in_day
from cuadre.core.settings import Settings
from cuadre.core.settings.reading import FileSettings
from cuadre.errors import SCREENFUL, Fault, InputError
from cuadre.findings import Finding, Severity
from cuadre.messages import Message, joined
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import ranges

# Nobody types a publisher's file, so most of its faults come from a download or from saving it again.
GET_IT_AGAIN = Message("Get the file again from its publisher, and use it as it comes")
LEAVE_IT_OUT = Message("Remove the file, or list it in the setting reading.ignore")


@dataclass
class FileLog:
    name: str
    settings: Settings
    findings: list[Finding]
    faults: list[Fault] = field(default_factory=list)
    unlisted: int = 0
    # Each decimal mark seen, with the row, column and text of the first figure that it could also group.
    marks: dict[str, tuple[int, str, str] | None] = field(default_factory=dict)

    @cached_property
    def file_settings(self) -> FileSettings:
        return self.settings.reading.of_file(self.name)

    def fault(
        self,
        problem: Message,
        row: int | None = None,
        column: str | None = None,
        value: str | None = None,
        remedy: Message | None = GET_IT_AGAIN,
    ) -> InputError:
        """Reading goes on, so that one run shows all of a file's faults. If it cannot, raise the result."""
        text = joined(". ", [problem, remedy]) + "." if remedy else problem
        fault = Fault(self.name, text, row, column, value)
        if fault not in self.faults and len(self.faults) < SCREENFUL:
            self.faults.append(fault)
        elif fault not in self.faults:
            self.unlisted += 1
        return InputError(self.faults, self.unlisted)

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(self.faults, self.unlisted)

    def note(self, severity: Severity, check_id: str, message: Message, **place: Any) -> None:
        text = joined(": ", [self.name, message])
        self.findings.append(Finding(severity, check_id, text, source_file=self.name, **place))

    def note_absent_periods(
        self,
        day: date,
        minutes: int,
        present: Iterable[int],
        then: Message,
        first: int = 1,
        reads_as_none: bool = False,
    ) -> None:
        """An absent price is missing. An absent energy or offer `reads_as_none`, which may be wrong."""
        if absent := sorted(set(range(first, periods_in_day(day, minutes) + 1)) - set(present)):
            message = Message(
                "{day} is incomplete: it lacks period {periods}. {then}",
                day=day,
                periods=spans(absent),
                then=then,
            )
            check_id = "incomplete_report" if reads_as_none else "incomplete_day"
            self.note("warning", check_id, message, delivery_date=day, period=absent[0])


Recogniser = Callable[[SourceFile], bool]
Reader = Callable[[SourceFile, FileLog], Iterable[Piece]]


@dataclass(frozen=True)
class PublisherFormat:
    name: str
    recognises: Recogniser
    reader: Reader

    def read(self, source: SourceFile, log: FileLog) -> Iterator[Piece]:
        """No piece is given once the file has shown a fault."""
        for piece in self.reader(source, log):
            log.raise_faults()
            yield piece
        log.raise_faults()


def spans(numbers: list[int]) -> str:
    return ", ".join(ranges(numbers))
