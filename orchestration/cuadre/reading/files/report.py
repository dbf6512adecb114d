"""Collects what reading has to tell the user: faults, which stop the run, and findings, which do not."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby
from typing import Any

import polars as pl

from cuadre.core.periods import periods_in_day
from cuadre.core.settings.reading import setting_to_paste
from cuadre.errors import SCREENFUL, Fault, InputError
from cuadre.findings import Finding, Severity
from cuadre.messages import Message, either, joined, verbatim
from cuadre.reading.files.sources import unreadable

Row = dict[str, Any]
Problem = Message | Callable[[Row], Message]


def listed(items: Sequence[object], most: int = 6) -> Message:
    shown = joined(", ", items[:most])
    if len(items) <= most:
        return shown
    return Message("{items} and {count:,} more", items=shown, count=len(items) - most)


def ranges(items: Iterable[Any], link: str = "-", number_of: Callable[[Any], int] = int) -> list[Message]:
    """`1-3` and `7` for 1, 2, 3 and 7. The link may be a message."""
    groups = groupby(enumerate(sorted(items)), lambda pair: number_of(pair[1]) - pair[0])
    runs = ([item for _, item in group] for _, group in groups)
    return [joined(link, [run[0], run[-1]]) if len(run) > 1 else verbatim(run[0]) for run in runs]


def expected_one_of(*words: str) -> Message:
    return Message("expected {choices}", choices=either(words))


def day_length(day: date, minutes: int) -> Message:
    count = periods_in_day(day, minutes)
    if minutes == 60:
        return Message("{day} has {count} hours", day=day, count=count)
    return Message("{day} has {count} quarter-hours", day=day, count=count)


def with_setting_to_paste(problem: Message, name: str) -> Message:
    """A problem whose last value is a `setting` gets the lines that set it for this file."""
    last: object = problem
    while isinstance(last, Message) and "setting_name" not in last.values:
        last = next(reversed(last.values.values()), None)
    if not isinstance(last, Message):
        return problem
    key, value = last.values["setting_name"].removeprefix("reading."), last.values["value"]
    paste = setting_to_paste(name, **{key: json.loads(value)})
    if "other" in last.values:
        return problem + Message(". To choose {value} for this file alone, {paste}", value=value, paste=paste)
    return problem + Message(". For this file alone, {paste}", paste=paste)


def about(name: str, text: Message) -> Message:
    return Message("{name}: {text}", name=name, text=text)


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
        """For rows that name their file. A message without values is filled in with the row's."""

        def describe(row: Row) -> Message:
            if callable(problem):
                return problem(row)
            return problem if problem.values else Message(problem.template, **row)

        def fault(row: Row) -> Fault:
            value = _as_typed(row[column]) if column else None
            return Fault(row["source_file"], describe(row), row["source_row"], column, value)

        self.refuse_rows(rows, fault)

    def note(
        self,
        severity: Severity,
        check_id: str,
        name: str,
        message: Message,
        row: int | None = None,
        **place: Any,
    ) -> None:
        text = about(name, message)
        self.findings.append(Finding(severity, check_id, text, source_file=name, source_row=row, **place))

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
