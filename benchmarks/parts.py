"""The parts of the benchmark. Parts that need the same settlement share it."""

import shutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks import many_files, many_runs, meters, pages, replay, telemetry
from benchmarks.measuring import Cost, Result, run_cuadre, run_python
from benchmarks.national.month import MONTH, Format, cached_month, correct_meters
from cuadre.core.resources import DATA_DIR
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import Identity, publish_relabelled

DEMO_MONTH = "2024-04"
MEMORY_TARGET_GB = 4
WAREHOUSE_MONTHS = 24
BUSY_UNIT = "SYN0000"
EXPLAINED_COMPONENTS = ("adjustment_cost", "imbalance", "redispatch", "tertiary_non_delivery")
QUICK_REPEATS = 3
LIBRARIES = "import dagster, dagster_dbt, dbt.cli.main, great_expectations, polars"
# The shares of national size that give 16 and 40 units.
SMALL_SCALE = 0.001
PORTFOLIO_SCALE = 0.0093


@dataclass
class Bench:
    scale: float
    low_memory_gb: float
    cache: Path
    scratch: Path
    _settled: dict[str, Cost] = field(default_factory=dict)

    def inputs(self, share: float = 1, file_format: Format = "parquet") -> Path:
        """Read once here, so that no measurement is the one that fills the disk cache."""
        folder = cached_month(self.cache, self.scale * share, file_format)
        for path in folder.iterdir():
            with path.open("rb") as file:
                while file.read(1 << 24):
                    pass
        return folder

    def settle(self, month: object, inputs: Path, warehouse: str, *options: str) -> Cost:
        return run_cuadre("settle", str(month), inputs, "--warehouse", self.scratch / warehouse, *options)

    @cached_property
    def first_run(self) -> Cost:
        """Fills the caches that an install keeps between runs."""
        return self.settle(DEMO_MONTH, DATA_DIR / "demo", "first")

    def national(self, name: str, share: float = 1, file_format: Format = "parquet", *options: str) -> Cost:
        if name not in self._settled:
            _ = self.first_run
            self._settled[name] = self.settle(MONTH, self.inputs(share, file_format), name, *options)
        return self._settled[name]


def _ratio(name: str, cost: Cost, base: Cost, limit: float | None) -> Result:
    return Result(
        name, cost.seconds / base.seconds, "x", limit, f"{cost.seconds:.1f} s / {base.seconds:.1f} s"
    )


def _typical_seconds(*arguments: str | Path) -> float:
    return median(run_cuadre(*arguments).seconds for _ in range(QUICK_REPEATS))


def demo(bench: Bench) -> Iterator[Result]:
    yield Result("demo month, first run of this benchmark", bench.first_run.seconds, "s", 40)
    yield Result("demo month", bench.settle(DEMO_MONTH, DATA_DIR / "demo", "demo").seconds, "s", 20)
    yield Result(
        "demo month again, unchanged", bench.settle(DEMO_MONTH, DATA_DIR / "demo", "demo").seconds, "s", 3
    )


def small(bench: Bench) -> Iterator[Result]:
    """Each is the median of three, taken in turns so that a slow spell of the machine falls on all alike."""
    _ = bench.first_run
    months = {
        "small": cached_month(bench.cache, SMALL_SCALE, "csv", "redispatch"),
        "portfolio": cached_month(bench.cache, PORTFOLIO_SCALE, "parquet", "portfolio"),
    }
    costs: dict[str, list[Cost]] = {name: [] for name in ("imports", *months)}
    for turn in range(QUICK_REPEATS):
        costs["imports"].append(run_python("-c", LIBRARIES))
        for name, folder in months.items():
            costs[name].append(bench.settle(MONTH, folder, f"{name}-{turn}"))
    typical = {
        name: sorted(each, key=lambda cost: cost.seconds)[len(each) // 2] for name, each in costs.items()
    }
    yield _ratio("small month of redispatch / imports", typical["small"], typical["imports"], 1.8)
    yield _ratio("portfolio month of 40 units / imports", typical["portfolio"], typical["imports"], 2.3)


def settle(bench: Bench) -> Iterator[Result]:
    """The middle ratio of three turns, since the floor alone can vary by half from one minute to the next."""
    turns = []
    for name in ("whole", "second turn", "third turn"):
        with TemporaryDirectory(dir=bench.scratch) as copies:
            floor = run_python("-m", "benchmarks.floor", bench.inputs(), copies)
        turns.append((bench.national(name), floor))
    best, typical, worst = sorted(turns, key=lambda turn: turn[0].seconds / turn[1].seconds)
    yield _ratio("settle / floor", *typical, 4)
    yield _ratio("settle / floor, best turn", *best, None)
    yield _ratio("settle / floor, worst turn", *worst, None)
    yield Result("peak memory", max(whole.peak_gb for whole, _ in turns), "GB", MEMORY_TARGET_GB)
    yield Result("settle again, unchanged", bench.settle(MONTH, bench.inputs(), "whole").seconds, "s", 3)


def _disk_bytes(folder: Path) -> int:
    """A file with several names counts once."""
    stats = [path.stat() for path in folder.rglob("*") if path.is_file()]
    return sum({stat.st_ino: stat.st_size for stat in stats}.values())


def correction(bench: Bench) -> Iterator[Result]:
    whole = bench.national("whole")
    runs = shutil.copytree(bench.scratch / "whole", bench.scratch / "corrected") / "runs"
    first_bytes = _disk_bytes(runs)
    again = bench.settle(
        MONTH, correct_meters(bench.inputs(), bench.scratch / "corrected-inputs"), "corrected"
    )
    yield _ratio("one day's meters corrected / first run", again, whole, None)
    added_bytes = _disk_bytes(runs) - first_bytes
    sizes = f"{added_bytes / 1e6:.0f} MB / {first_bytes / 1e6:.0f} MB"
    yield Result("disk that it adds / first run's", added_bytes / first_bytes, "x", None, sizes)


def memory(bench: Bench) -> Iterator[Result]:
    limit_gb = bench.low_memory_gb
    cost = bench.national("low-memory", 1, "parquet", "--memory", f"{limit_gb:g}GB")
    yield Result(
        f"peak memory, set to {limit_gb:g} GB", cost.peak_gb, "GB", limit_gb, f"{cost.seconds:.1f} s"
    )


def scaling(bench: Bench) -> Iterator[Result]:
    yield _ratio("whole / a tenth", bench.national("whole"), bench.national("tenth", 0.1), 12)


def csv_input(bench: Bench) -> Iterator[Result]:
    as_parquet = bench.national("tenth", 0.1)
    yield _ratio("a tenth as CSV / as Parquet", bench.national("tenth-csv", 0.1, "csv"), as_parquet, 2)


def _fill_warehouse(source: Path, target: Path) -> None:
    """Publish one run under each of 24 months. They share its files, so its dates repeat."""
    run = Warehouse(source).find_run(MONTH)
    warehouse = Warehouse(target)
    for back in range(WAREHOUSE_MONTHS):
        month = str(MONTH.shifted(-back))
        publish_relabelled(
            warehouse, run, target / "incoming", Identity(month, "", {}, None, "", "", ""), "copy"
        )
    warehouse.refresh()


def queries(bench: Bench) -> Iterator[Result]:
    bench.national("whole")
    warehouse = bench.scratch / "months"
    _fill_warehouse(bench.scratch / "whole", warehouse)
    where = ("--warehouse", warehouse)
    query = f"select * from ledger where month = '{MONTH}' and unit = '{BUSY_UNIT}'"
    with Warehouse(warehouse).find_run(MONTH).connect() as connection:
        components = connection.sql(
            "select component, max(line_id), count(*) from ledger group by all"
        ).fetchall()
    first = run_cuadre("sql", query, "--format", "csv", *where)
    size = f"{WAREHOUSE_MONTHS} ledgers of {sum(count for _, _, count in components):,} lines"
    yield Result("sql, first query", first.seconds, "s", None, size)
    seconds = _typical_seconds("sql", query, "--format", "csv", *where)
    yield Result("sql, a unit's month", seconds, "s", 1, f"{len(first.output.splitlines()) - 1:,} lines")
    for component, line_id, _ in sorted(components):
        if component in EXPLAINED_COMPONENTS:
            yield Result(f"explain, a {component} line", _typical_seconds("explain", line_id, *where), "s", 1)


def served(bench: Bench) -> Iterator[Result]:
    bench.national("whole")
    _fill_warehouse(bench.scratch / "whole", bench.scratch / "served")
    yield from pages.measure(bench.scratch / "served")


PARTS: dict[str, Callable[[Bench], Iterable[Result]]] = {
    "demo": demo,
    "small": small,
    "settle": settle,
    "correction": correction,
    "memory": memory,
    "scaling": scaling,
    "csv": csv_input,
    "queries": queries,
    "pages": served,
    "telemetry": lambda bench: telemetry.measure(bench.scale, bench.scratch, bench.cache),
    "meters": lambda bench: meters.measure(bench.scale, bench.scratch),
    "files": lambda bench: many_files.measure(bench.scale, bench.scratch),
    "runs": lambda bench: many_runs.measure(bench.scale, bench.scratch),
    "replay": lambda bench: replay.measure(bench.scale, bench.scratch),
}
