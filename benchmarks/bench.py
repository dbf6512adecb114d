"""What the parts of one benchmark share: its seed, its folders and its synthetic inputs."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.measuring import Cost, run_cuadre
from benchmarks.national.month import MONTH, Size, write_months

SMALL = Size("redispatch", 0.001, "csv")
# By their number of units.
PORTFOLIOS = {40: Size("portfolio", 0.0093), 400: Size("portfolio", 0.108)}


@dataclass(frozen=True)
class Bench:
    """`folder` may hold the inputs of an earlier benchmark. `scratch` is thrown away."""

    folder: Path
    scratch: Path
    seed: int
    scale: float
    turns: int

    def inputs(self, size: Size, month_count: int = 1) -> Path:
        folder = self.folder / f"{size.holder}-{size.scale:g}-{month_count}-months-seed-{self.seed}"
        if not folder.exists():
            written = self.new_folder() / "inputs"
            months = [MONTH.shifted(-back) for back in reversed(range(month_count))]
            write_months(written, months, size, self.seed)
            written.rename(folder)
        return folder

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def settle(self, inputs: Path, *options: str, into: Path | None = None, months: object = MONTH) -> Cost:
        return run_cuadre("settle", months, inputs, "--warehouse", into or self.new_folder(), *options)

    def in_turns(self, *actions: Callable[[], Cost]) -> list[float]:
        """The median seconds of each. They take turns, so that a slow spell of the machine falls on all."""
        turns = [[action().seconds for action in actions] for _ in range(self.turns)]
        return [median(seconds) for seconds in zip(*turns, strict=True)]
