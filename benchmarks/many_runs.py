"""What publishing and reading cost among many runs, against among few.

The runs are copies of one, which share its files, so nothing is settled. Each month gets ten.
"""

import json
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks.measuring import Result, run_cuadre
from cuadre.core.digests import file_digest
from cuadre.core.links import link_or_copy
from cuadre.core.periods import Month
from cuadre.warehouse import Warehouse
from cuadre.warehouse.history import PUBLISHED
from cuadre.warehouse.publication import Identity, publish_relabelled
from cuadre.warehouse.register import Entry, next_entry
from cuadre.warehouse.run import MANIFEST

PREPARED = Path(__file__).parents[1] / "tests" / "fixtures" / "warehouse_format_4"
FEW_RUNS, MANY_RUNS = 12, 1200
_RUNS_A_MONTH = 10
_FIRST_MONTH = Month(2016, 1)
_REPEATS = 3
_READS = {
    "sql, a month's total": ("sql", f"select sum(amount_eur) from ledger where month = '{_FIRST_MONTH}'"),
    "runs": ("runs",),
}


class Growing:
    """A warehouse of prepared runs, which can publish one more."""

    def __init__(self, folder: Path, run_count: int) -> None:
        self.warehouse = Warehouse(folder)
        self._source = Warehouse(PREPARED).runs()[0]
        self._numbers = count(run_count)
        entries: list[Entry] = []
        for number in range(run_count):
            entries.append(self._prepare(number, entries))
        self.warehouse.refresh()

    def publish(self) -> None:
        number = next(self._numbers)
        identity = Identity(_month_of(number), "", {}, None, "", "", "")
        publish_relabelled(self.warehouse, self._source, self.warehouse.path / "new", identity, str(number))
        self.warehouse.refresh()

    def read(self, *arguments: str) -> None:
        run_cuadre(*arguments, "--warehouse", self.warehouse.path)

    def _prepare(self, number: int, entries: list[Entry]) -> Entry:
        """Writes what publishing would, without its checks and its waits for the disk."""
        month, run_id = _month_of(number), f"{number:012x}"
        folder = self.warehouse.path / "runs" / month / run_id
        for name in self._source.manifest["files"]:
            link_or_copy(self._source.path / name, folder / name)
        named = {"month": month, "run_id": run_id}
        (folder / MANIFEST).write_text(json.dumps(self._source.manifest | named, indent=1), encoding="utf-8")
        facts = self._source.facts | named | {"manifest_sha256": file_digest(folder / MANIFEST)}
        entry = next_entry(self.warehouse.path, entries, PUBLISHED, month, facts)
        entry.write(entry.folder)
        return entry


def _month_of(number: int) -> str:
    return str(_FIRST_MONTH.shifted(number // _RUNS_A_MONTH))


def measure(scale: float, scratch: Path) -> Iterator[Result]:
    many_runs = max(round(MANY_RUNS * scale), FEW_RUNS)
    few, many = Growing(scratch / "few-runs", FEW_RUNS), Growing(scratch / "many-runs", many_runs)
    sizes = f"among {many_runs:,} runs / among {FEW_RUNS}"
    for name, arguments in _READS.items():
        yield _ratio(f"{name}, {sizes}", partial(many.read, *arguments), partial(few.read, *arguments), 2)
    yield _ratio(f"publishing, {sizes}", many.publish, few.publish, 1.5)


def _ratio(name: str, slow: Callable[[], None], quick: Callable[[], None], limit: float) -> Result:
    """The two take turns, so that a busy machine slows both."""
    pairs = [(_seconds(slow), _seconds(quick)) for _ in range(_REPEATS)]
    over, under = (statistics.median(side) for side in zip(*pairs, strict=True))
    return Result(name, over / under, "x", limit, f"{over:.2f} s / {under:.2f} s")


def _seconds(action: Callable[[], None]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started
