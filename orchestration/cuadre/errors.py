"""The failures that a user can act on. Each carries the exit code of the command line."""

from collections.abc import Iterable
from dataclasses import dataclass

from cuadre.messages import Message, joined

SCREENFUL = 20


class CuadreError(Exception):
    """An internal fault, or a check that the user asked for and that failed.

    As a string it is in English. `message.translated()` gives it in the user's language.
    """

    exit_code = 1

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class UsageError(CuadreError):
    """A wrong call."""

    exit_code = 2


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input: where it is, and what was expected there."""

    source_file: str
    problem: Message
    row: int | None = None
    column: str | None = None
    value: str | None = None

    @property
    def message(self) -> Message:
        place = [self.source_file]
        if self.row is not None:
            place.append(Message("row {row}", row=self.row))
        if self.column is not None:
            place.append(Message("column {column}", column=self.column))
        if self.value is not None:
            place.append(Message("value {value!r}", value=self.value))
        return joined(": ", [joined(", ", place), self.problem])

    def __str__(self) -> str:
        return str(self.message)


class InputError(CuadreError):
    """Unreadable input. `unlisted` counts further faults that were seen but not collected."""

    exit_code = 2

    def __init__(self, faults: Iterable[Fault], unlisted: int = 0) -> None:
        self.faults = tuple(faults)
        self.unlisted = unlisted
        lines = [fault.message for fault in self.faults[:SCREENFUL]]
        if hidden := len(self.faults) - len(lines) + unlisted:
            lines.append(Message("... and {count:,} more", count=hidden))
        super().__init__(joined("\n", lines))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return InputError, (self.faults, self.unlisted)


class GapError(CuadreError):
    """Some ledger line cannot be priced."""

    exit_code = 3
