"""The folder in which one run is built. Stages talk to each other only through its Parquet files."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from cuadre.findings import as_findings
from cuadre.periods import Month
from cuadre.settings import Settings


@dataclass(frozen=True)
class Workspace:
    """`run_dir` becomes the published run; the rest of `root` is thrown away."""

    root: Path
    month: Month
    settings: Settings
    forced_edition: str | None = None

    @property
    def run_dir(self) -> Path:
        return self.root / "run"

    def temp_dir(self, name: str) -> Path:
        return _made(self.root / "temp" / name)

    def input_dir(self, table: str) -> Path:
        """Holds the table as one or more Parquet files of one schema; an absent table has an empty one."""
        return _made(self.run_dir / "inputs" / table)

    def write_input(self, table: str, frame: pl.DataFrame | pl.LazyFrame, part: int = 0) -> None:
        frame.lazy().sink_parquet(self.input_dir(table) / f"part-{part:05d}.parquet", compression_level=1)

    def scan_input(self, table: str) -> pl.LazyFrame:
        return _scan(sorted(self.input_dir(table).glob("*.parquet")))

    def result_path(self, name: str) -> Path:
        return _made(self.run_dir / "results") / f"{name}.parquet"

    def write_result(self, name: str, frame: pl.DataFrame | pl.LazyFrame) -> None:
        frame.lazy().sink_parquet(self.result_path(name))

    def scan_result(self, name: str) -> pl.LazyFrame:
        return _scan([self.result_path(name)])

    def write_findings(self, stage: str, frame: pl.DataFrame | pl.LazyFrame) -> None:
        as_findings(frame.lazy()).sink_parquet(self.temp_dir("findings") / f"{stage}.parquet")

    def scan_findings(self, stage: str) -> pl.LazyFrame:
        return _scan([self.temp_dir("findings") / f"{stage}.parquet"])


def _scan(paths: list[Path]) -> pl.LazyFrame:
    # A warehouse's path is the user's text: brackets and `=` in it are not patterns or partitions.
    return pl.scan_parquet(paths, glob=False, hive_partitioning=False)


def _made(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    return folder
