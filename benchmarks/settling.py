"""How long a settlement takes: a small month, a year, the nation, and a month that gains a day."""

import os
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.bench import PORTFOLIOS, SMALL, Bench
from benchmarks.measuring import Cost, Result, run_python
from benchmarks.national.month import MONTH, Size

LIBRARIES = "import dagster, dagster_dbt, dbt.cli.main, great_expectations, polars"


def small(bench: Bench) -> Iterator[Result]:
    months = [partial(bench.settle, bench.inputs(size)) for size in (SMALL, PORTFOLIOS[40])]
    imports, redispatch, portfolio = bench.in_turns(partial(run_python, "-c", LIBRARIES), *months)
    yield Result("settle, 16 units with redispatch only", redispatch, "the imports", imports, 1.4)
    yield Result("settle, 40 units", portfolio, "the imports", imports, 1.8)


def year(bench: Bench) -> Iterator[Result]:
    inputs, runs = bench.inputs(PORTFOLIOS[40], 12), list[Cost]()

    def settle() -> Cost:
        runs.append(bench.settle(inputs, "--provisional", months=f"{MONTH.shifted(-11)}..{MONTH}"))
        return runs[-1]

    one, twelve = bench.in_turns(partial(bench.settle, bench.inputs(PORTFOLIOS[40])), settle)
    yield Result("settle, a year of 40 units", twelve, "one month", one, 6)
    yield Result("its peak memory", max(run.peak_gb for run in runs), limit=4, unit="GB")


def nation(bench: Bench) -> Iterator[Result]:
    inputs, runs = bench.inputs(Size("system", bench.scale)), list[Cost]()

    def settle() -> Cost:
        runs.append(bench.settle(inputs))
        return runs[-1]

    floor, whole = bench.in_turns(
        lambda: run_python("-m", "benchmarks.floor", inputs, bench.new_folder()), settle
    )
    yield Result("settle, the nation", whole, "the floor", floor, 3)
    yield Result("its peak memory", max(run.peak_gb for run in runs), limit=4, unit="GB")
    frugal = bench.settle(inputs, "--memory", "2GB")
    yield Result("settle, the nation with --memory 2GB", frugal.seconds, "the default", whole)
    yield Result("its peak memory", frugal.peak_gb, limit=2, unit="GB")


def another_day(bench: Bench) -> Iterator[Result]:
    whole, warehouse = bench.inputs(Size("system", bench.scale)), bench.new_folder()
    inputs = Path(shutil.copytree(whole, bench.new_folder() / "inputs", copy_function=os.link))
    last_day = inputs / f"telemetry_{MONTH.days[-1]}.parquet"
    last_day.unlink()
    first = bench.settle(inputs, into=warehouse).seconds
    os.link(whole / last_day.name, last_day)
    for name in ("with one more day of telemetry", "unchanged"):
        again = bench.settle(inputs, into=warehouse).seconds
        yield Result(f"settle, the nation again, {name}", again, "its first run", first)
