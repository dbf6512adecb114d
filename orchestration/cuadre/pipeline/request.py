"""What the user asks for, and what comes of it."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from cuadre.core.periods import Month
from cuadre.core.rulebook import edition_on
from cuadre.errors import UsageError
from cuadre.messages import Message

if TYPE_CHECKING:
    from cuadre.warehouse import Run

DEFAULT_MEMORY = "4GB"
_MIN_MEMORY_BYTES = 10**9
_LABEL_LENGTH_MAX = 64


def parse_memory(text: str) -> int:
    match = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?([mg])(i?)b?", text.strip().lower())
    if match is None:
        raise UsageError(
            Message("{text!r} is not an amount of memory: write it like 2GB or 1500MB", text=text)
        )
    size_bytes = int(Decimal(match[1]) * (1024 if match[3] else 1000) ** (3 if match[2] == "g" else 2))
    if size_bytes < _MIN_MEMORY_BYTES:
        raise UsageError(
            Message("{text} of memory is too little: the libraries alone need about 1GB", text=text)
        )
    return size_bytes


@dataclass(frozen=True)
class Request:
    month: Month
    paths: tuple[Path, ...]
    warehouse: Path
    rules: str | None = None
    label: str | None = None
    provisional: bool = False
    overrides: Path | None = None
    memory_bytes: int = parse_memory(DEFAULT_MEMORY)

    def __post_init__(self) -> None:
        if not self.paths:
            raise UsageError(Message("name at least one input file or folder"))
        if self.warehouse.resolve() in [path.resolve() for path in self.paths]:
            raise UsageError(
                Message("{folder} is an input: give the warehouse a folder of its own", folder=self.warehouse)
            )
        label = self.label
        if label is not None and not (
            label.strip() and label.isprintable() and len(label) <= _LABEL_LENGTH_MAX
        ):
            raise UsageError(
                Message("a label is one line of up to {most} characters, such as C2", most=_LABEL_LENGTH_MAX)
            )
        edition_on(self.month.first_day, self.rules)

    @property
    def edition(self) -> str:
        return ", ".join(dict.fromkeys(edition_on(day, self.rules) for day in self.month.days))

    def absolute(self) -> "Request":
        """For a process with another working folder."""
        paths, overrides = tuple(map(Path.absolute, self.paths)), self.overrides and self.overrides.absolute()
        return replace(self, paths=paths, warehouse=self.warehouse.absolute(), overrides=overrides)


class Outcome(NamedTuple):
    """`reused` says that the figures were in the warehouse already, so nothing was computed."""

    run: "Run"
    reused: bool
