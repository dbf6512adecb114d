"""Collects what reading has to tell the user: faults, which stop the run, and findings, which do not."""

import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import Any

import polars as pl

from cuadre.core.settings.reading import setting_to_paste
from cuadre.errors import SCREENFUL, Fault, InputError
from cuadre.findings import Finding, Severity
from cuadre.reading.files.sources import unreadable

Row = dict[str, Any]
Problem = str | Callable[[Row], str]
_NAMES_A_SETTING = re.compile(r"set reading\.(?P<name>\w+) = (?P<value>\d+|\"[^\"]*\")(?P<others> or \S+)?$")


def listed(items: list[str], most: int = 6) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def ranges(items: Iterable[Any], link: str = "-", number_of: Callable[[Any], int] = int) -> list[str]:
    """`1-3` and `7` for 1, 2, 3 and 7."""
    groups = groupby(enumerate(sorted(items)), lambda pair: number_of(pair[1]) - pair[0])
    runs = ([item for _, item in group] for _, group in groups)
    return [f"{run[0]}{link}{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def with_setting_to_paste(problem: str, name: str) -> str:
    """A problem that ends by naming a setting gets the lines that set it for this file."""
    if not (named := _NAMES_A_SETTING.search(problem)):
        return problem
    lead = f"To choose {named['value']} for this file alone" if named["others"] else "For this file alone"
    setting = tomllib.loads(f"{named['name']} = {named['value']}")
    return f"{problem}. {lead}, {setting_to_paste(name, **setting)}"


@dataclass
class Report:
    faults: dict[Fault, None] = field(default_factory=dict)
    unlisted: int = 0
    findings: list[Finding] = field(default_factory=list)
    _first_with: dict[str, Fault] = field(default_factory=dict)

    @property
    def fault_count(self) -> int:
        return len(self.faults) + self.unlisted

    def refuse(self, *faults: Fault) -> None:
        self.faults.update(dict.fromkeys(faults))

    def refuse_rows(self, rows: pl.DataFrame, fault_of: Callable[[Row], Fault]) -> None:
        """Lists a screenful of the rows, and counts the rest. Rows that one setting mends are listed once."""
        for fault in map(fault_of, rows.head(SCREENFUL).iter_rows(named=True)):
            if "\n" in fault.problem and self._first_with.setdefault(fault.problem, fault) != fault:
                self.unlisted += 1
            else:
                self.refuse(fault)
        self.unlisted += max(0, rows.height - SCREENFUL)

    def refuse_each(self, rows: pl.DataFrame, problem: Problem, column: str | None = None) -> None:
        """For rows that name their file. A `problem` that is a text is filled in with the row's values."""
        describe = problem.format_map if isinstance(problem, str) else problem

        def fault(row: Row) -> Fault:
            value = _as_typed(row[column]) if column else None
            return Fault(row["source_file"], describe(row), row["source_row"], column, value)

        self.refuse_rows(rows, fault)

    def note(
        self, severity: Severity, check_id: str, name: str, message: str, row: int | None = None, **place: Any
    ) -> None:
        self.findings.append(
            Finding(severity, check_id, f"{name}: {message}", source_file=name, source_row=row, **place)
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


def _as_typed(value: object) -> str | None:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return None if value is None else f"{value} UTC" if isinstance(value, datetime) else str(value)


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
