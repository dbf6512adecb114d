"""A run that is being built, in a scratch folder. Stages meet only through its Parquet files."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from cuadre.core.parquet import write_parquet
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.core.sqltext import parquet_parts
from cuadre.findings import as_findings


@dataclass(frozen=True)
class DraftRun:
    """`run_dir` becomes the published run; the rest of `root` is thrown away."""

    root: Path
    month: Month
    settings: Settings
    forced_edition: str | None = None
    # For `cuadre.core.reuse`: a digest of the code and the settings, and the runs that share it, last first.
    recipe: str = ""
    earlier_runs: tuple[Path, ...] = ()
    # A stage is reused by the inputs that it declares, so it must not read another. None allows all.
    readable_inputs: frozenset[str] | None = None

    @property
    def run_dir(self) -> Path:
        return self.root / "run"

    def temp_dir(self, name: str) -> Path:
        return _made(self.root / "temp" / name)

    def input_dir(self, table: str) -> Path:
        """Holds the table as one or more Parquet files of one schema; an absent table has an empty one."""
        if self.readable_inputs is not None and table not in self.readable_inputs:
            raise LookupError(f"this stage reads {table}, and does not declare it")
        return _made(self.run_dir / "inputs" / table)

    def input_paths(self, table: str) -> list[Path]:
        return sorted(self.input_dir(table).glob("*.parquet"))

    def write_input(self, table: str, frame: pl.DataFrame | pl.LazyFrame, part: int = 0) -> Path:
        path = vacated(self.input_dir(table) / f"part-{part:05d}.parquet")
        write_parquet(frame, path)
        return path

    def scan_input(self, table: str) -> pl.LazyFrame:
        return _scan(self.input_paths(table))

    def result_path(self, name: str) -> Path:
        return _made(self.run_dir / "results") / f"{name}.parquet"

    def write_result(self, name: str, frame: pl.DataFrame | pl.LazyFrame) -> None:
        write_parquet(frame, vacated(self.result_path(name)))

    def scan_result(self, name: str) -> pl.LazyFrame:
        return _scan(parquet_parts([self.result_path(name)]))

    def findings_path(self, stage: str) -> Path:
        return _made(self.run_dir / "steps" / "findings") / f"{stage}.parquet"

    def findings_paths(self) -> list[Path]:
        """Those of every stage so far."""
        return sorted(self.run_dir.glob("steps/findings/*.parquet"))

    def write_findings(self, stage: str, frame: pl.DataFrame | pl.LazyFrame) -> None:
        as_findings(frame.lazy()).sink_parquet(vacated(self.findings_path(stage)))

    def scan_findings(self, stage: str) -> pl.LazyFrame:
        return _scan([self.findings_path(stage)])


def vacated(path: Path) -> Path:
    """A draft's file may be a link to a published one, so it is replaced and never written over."""
    path.unlink(missing_ok=True)
    return path


def _scan(paths: list[Path]) -> pl.LazyFrame:
    # A warehouse's path is the user's text: brackets and `=` in it are not patterns or partitions.
    return pl.scan_parquet(paths, glob=False, hive_partitioning=False)


def _made(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    return folder
