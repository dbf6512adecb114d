"""Collects what reading has to tell the user: faults, which stop the run, and findings, which do not."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from cuadre.errors import SCREENFUL, Fault, InputError
from cuadre.findings import Finding, Severity
from cuadre.readers.sources import unreadable


@dataclass
class Report:
    faults: dict[Fault, None] = field(default_factory=dict)
    unlisted: int = 0
    findings: list[Finding] = field(default_factory=list)

    @property
    def fault_count(self) -> int:
        return len(self.faults) + self.unlisted

    def refuse(self, *faults: Fault) -> None:
        self.faults.update(dict.fromkeys(faults))

    def refuse_rows(self, rows: pl.DataFrame, fault_of: Callable[[dict[str, Any]], Fault]) -> None:
        """Lists a screenful of the rows, and counts the rest."""
        self.refuse(*map(fault_of, rows.head(SCREENFUL).iter_rows(named=True)))
        self.unlisted += max(0, rows.height - SCREENFUL)

    def note(
        self, severity: Severity, check_id: str, name: str, message: str, row: int | None = None
    ) -> None:
        self.findings.append(
            Finding(severity, check_id, f"{name}: {message}", source_file=name, source_row=row)
        )

    def merge(self, other: "Report") -> None:
        self.refuse(*other.faults)
        self.unlisted += other.unlisted
        self.findings.extend(other.findings)

    @contextmanager
    def catching(self, name: str) -> Iterator[None]:
        """Turns the refusal of one file into faults, so that the others are still read."""
        try:
            yield
        except InputError as error:
            self.refuse(*error.faults)
            self.unlisted += error.unlisted
        except (PermissionError, FileNotFoundError) as error:
            self.refuse(unreadable(name, error))

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(_varied_first(self.faults), self.unlisted)


def _varied_first(faults: Iterable[Fault]) -> list[Fault]:
    """The first screenful shows every file and column at fault, before it shows a second row of any."""
    in_column: Counter[tuple[str, str | None]] = Counter()
    in_file: Counter[tuple[str, int]] = Counter()
    turns = {}
    for fault in faults:
        in_column[fault.source_file, fault.column] += 1
        turn = in_column[fault.source_file, fault.column]
        in_file[fault.source_file, turn] += 1
        turns[fault] = (turn, in_file[fault.source_file, turn])
    ranked = sorted(turns, key=turns.__getitem__)
    return (
        sorted(ranked[:SCREENFUL], key=lambda fault: (fault.source_file, fault.row or 0)) + ranked[SCREENFUL:]
    )
