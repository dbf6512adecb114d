"""Shows how far long work has got, on standard error: a bar on a terminal, and plain lines elsewhere.

Nothing shows unless the work runs within `progress_shown`, so Python callers and tests stay quiet.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import RLock
from typing import TYPE_CHECKING

import click

from cuadre.core.output import printable

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

# Work that ends sooner than this shows nothing.
BAR_AFTER_SECONDS = 0.3
LINE_EVERY_SECONDS = 5.0

Advance = Callable[[int], None]


@contextmanager
def progress_shown() -> Iterator[None]:
    """Within this, the work of every thread of the process shows its progress."""
    _displays.append(_Bars() if sys.stderr.isatty() else _Lines())
    try:
        yield
    finally:
        _displays.pop()


@contextmanager
def progress(title: str, total: int, unit: str) -> Iterator[Advance]:
    """Gives a function that takes how many more of the `total` are done. Any thread may call it."""
    if not _displays or not total:
        yield lambda count: None
        return
    display, task = _displays[-1], _Task(printable(title), total, unit)

    def advance(count: int) -> None:
        with _lock:
            task.done = min(task.total, task.done + count)
            display.show(task)

    try:
        yield advance
    finally:
        with _lock:
            display.end(task)


@dataclass(eq=False)
class _Task:
    title: str
    total: int
    unit: str
    done: int = 0
    since: float = field(default_factory=time.monotonic)

    @property
    def count(self) -> str:
        return f"{self.done:,} of {self.total:,} {self.unit}"


class _Lines:
    def show(self, task: _Task) -> None:
        if time.monotonic() - task.since >= LINE_EVERY_SECONDS:
            task.since = time.monotonic()
            click.echo(f"{task.title}: {task.count} ({task.done * 100 // task.total}%)", err=True)

    def end(self, task: _Task) -> None:
        """A line that is printed stays."""


class _Bars:
    """The terminal is held only while there is a bar, and is left as it was found."""

    def __init__(self) -> None:
        self._rich: Progress | None = None
        self._bars: dict[_Task, TaskID] = {}

    def show(self, task: _Task) -> None:
        if time.monotonic() - task.since < BAR_AFTER_SECONDS:
            return
        self._rich = self._rich or _started_bars()
        if task not in self._bars:
            self._bars[task] = self._rich.add_task(
                task.title, total=task.total, completed=task.done, count=task.count
            )
        self._rich.update(self._bars[task], completed=task.done, count=task.count)

    def end(self, task: _Task) -> None:
        if self._rich and task in self._bars:
            self._rich.remove_task(self._bars.pop(task))
            if not self._bars:
                self._rich.stop()
                self._rich = None


def _started_bars() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    bars = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn("{task.fields[count]}", markup=False),
        TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        # What is printed meanwhile goes above the bars, unless it is on its way to a file or a pipe.
        redirect_stdout=sys.stdout.isatty(),
    )
    bars.start()
    return bars


_displays: list[_Bars | _Lines] = []
_lock = RLock()
