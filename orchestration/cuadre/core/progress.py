"""Shows how far long work has got, on standard error: a bar on a terminal, and plain lines elsewhere.

Nothing shows unless the work runs within `progress_shown`, so Python callers and tests stay quiet.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from threading import RLock
from typing import TYPE_CHECKING

import click

from cuadre.core.output import printable
from cuadre.messages import Message, _, translated

if TYPE_CHECKING:
    from rich.progress import Progress

# Work that ends sooner than this shows nothing.
BAR_AFTER_SECONDS = 0.3
LINE_EVERY_SECONDS = 5.0

Advance = Callable[[int], None]

# For each `progress_shown` that is open, whether it shows on a terminal.
_on_terminal: list[bool] = []
_lock = RLock()


@contextmanager
def progress_shown() -> Iterator[None]:
    """Within this, the work of every thread of the process shows its progress."""
    _on_terminal.append(sys.stderr.isatty())
    try:
        yield
    finally:
        _on_terminal.pop()


@contextmanager
def progress(title: Message, total: int, unit: Message) -> Iterator[Advance]:
    """Gives a function that takes how many more of the `total` are done. Any thread may call it."""
    if not _on_terminal or not total:
        yield lambda count: None
        return
    name, has_bar = printable(translated(title)), _on_terminal[-1]
    done, since, bar = 0, time.monotonic(), None

    def advance(count: int) -> None:
        nonlocal done, since, bar
        with _lock:
            done = min(total, done + count)
            counted = _("{done:,} of {total:,} {unit}", done=done, total=total, unit=unit)
            waited = time.monotonic() - since
            if has_bar and waited >= BAR_AFTER_SECONDS:
                if bar is None:
                    bar = _bars().add_task(name, total=total, completed=done, count=counted)
                _bars().update(bar, completed=done, count=counted)
            elif not has_bar and waited >= LINE_EVERY_SECONDS:
                since = time.monotonic()
                click.echo(f"{name}: {counted} ({done * 100 // total}%)", err=True)

    try:
        yield advance
    finally:
        with _lock:
            if bar is not None:
                _bars().remove_task(bar)
                # The terminal is held only while there is a bar, and is left as it was found.
                if not _bars().tasks:
                    _bars().stop()
                    _bars.cache_clear()


@cache
def _bars() -> "Progress":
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
