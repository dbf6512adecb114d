"""A retailer's month of SIMEL files, against DuckDB's copy of them to Parquet.

Each contender runs in a process of its own, and is timed from after its imports.
"""

import sys
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import duckdb
import polars as pl

from benchmarks.bench import Bench
from benchmarks.measuring import BenchmarkError, Result, run_python
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.core.sqltext import exact_path, literal
from cuadre.reading.loader import load_month

MONTH = Month(2025, 7)
POINTS = 50_000
# Synthetic codes and figures. One point in twenty delivers a surplus by day.
_POINT = "printf('ES9999%012dAA0F', point)"
_TARIFF = "['2.0TD', '2.0TD', '3.0TD', '6.1TD'][point % 4 + 1]"
_DAY = f"""
select {_POINT}, strftime($day + to_hours(hour), '%Y/%m/%d %H:%M'), 1,
    hash(point, hour, $day) % 3000 as in_wh,
    if(point % 20 = 0 and hour between 9 and 20, hash(hour, point, $day) % 2000, 0) as out_wh,
    null, null, null, null, 1, 1, printf('SYN%08d', point), null
from range($points) as points (point), range(1, 25) as hours (hour)
order by point, hour
"""


def write_month(folder: Path, points: int) -> int:
    """One F5D file for each day. Gives the month's net energy, in Wh."""
    (folder / "units.csv").write_text("unit,kind,participant\nRETAIL,demand,SYNTHETIC\n", encoding="utf-8")
    net_wh = 0
    with duckdb.connect() as connection:
        listed = (
            f"select {_POINT} as point, 'RETAIL' as unit, {_TARIFF} as tariff from range({points}) t(point)"
        )
        connection.sql(listed).write_csv(str(folder / "metering_points.csv"))
        for day in MONTH.days:
            connection.execute(f"create or replace table day as {_DAY}", {"day": day, "points": points})
            connection.table("day").write_csv(str(folder / _file_name(day)), sep=";", header=False)
            net_wh += connection.sql("select sum(out_wh) - sum(in_wh) from day").fetchall()[0][0]
    return net_wh


def _file_name(day: date) -> str:
    return f"F5D_9999_9998_{day:%Y%m%d}.0"


def with_duckdb(source: Path, target: Path) -> None:
    files = ", ".join(literal(exact_path(source / _file_name(day))) for day in MONTH.days)
    # Row order is left free, which gives the lowest floor and so the strictest ratio.
    with duckdb.connect(config={"preserve_insertion_order": False}) as connection:
        rows = connection.sql(f"from read_csv([{files}], sep = ';', header = false)")
        rows.write_parquet(str(target / "copy.parquet"))


def with_cuadre(source: Path, target: Path) -> None:
    load_month(DraftRun(target, MONTH, Settings()), [source], to_settle=True)


CONTENDERS = {"floor": with_duckdb, "cuadre": with_cuadre}


def measure(bench: Bench) -> Iterator[Result]:
    points = max(4, round(POINTS * bench.scale))
    source, costs = bench.new_folder(), {}
    net_wh = write_month(source, points)
    for contender in CONTENDERS:
        target = bench.new_folder()
        costs[contender] = run_python("-m", "benchmarks.meters", contender, source, target)
    meters = DraftRun(target, MONTH, Settings()).scan_input("meters")
    if meters.select(pl.sum("energy_mwh")).collect().item() * 10**6 != net_wh:
        raise BenchmarkError("the stored meters do not add up to the energy in the files")
    floor, ours = (float(cost.output.split()[-1]) for cost in costs.values())
    yield Result(f"reading the meters of {points:,} points", ours, "the floor", floor, 2)
    yield Result("its peak memory", costs["cuadre"].peak_gb, limit=4, unit="GB")


if __name__ == "__main__":
    started = time.perf_counter()
    CONTENDERS[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3]))
    print(f"\n{time.perf_counter() - started}")
