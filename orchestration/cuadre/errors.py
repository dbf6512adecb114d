"""The failures that a user can act on. Each carries the exit code of the command line."""

from collections.abc import Iterable
from dataclasses import dataclass

SCREENFUL = 20


class CuadreError(Exception):
    """An internal fault, or a check that the user asked for and that failed."""

    exit_code = 1


class UsageError(CuadreError):
    """A wrong call."""

    exit_code = 2


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input: where it is, and what was expected there."""

    source_file: str
    problem: str
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [self.source_file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        if self.value is not None:
            place.append(f"value {self.value!r}")
        return f"{', '.join(place)}: {self.problem}"


class InputError(CuadreError):
    """Unreadable input. `unlisted` counts further faults that were seen but not collected."""

    exit_code = 2

    def __init__(self, faults: Iterable[Fault], unlisted: int = 0) -> None:
        self.faults = tuple(faults)
        self.unlisted = unlisted
        super().__init__(self.faults, unlisted)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:SCREENFUL]]
        if hidden := len(self.faults) - len(lines) + self.unlisted:
            lines.append(f"... and {hidden:,} more")
        return "\n".join(lines)


class GapError(CuadreError):
    """Some ledger line cannot be priced."""

    exit_code = 3
