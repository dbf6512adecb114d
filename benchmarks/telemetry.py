"""`python -m benchmarks.telemetry`: integration against its floor, and against plain pandas.

Each contender runs in a process of its own, and is timed from after its imports.
"""

import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import click
import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq

from benchmarks import report
from benchmarks.floor import copy_tables
from benchmarks.measuring import BenchmarkError, Cost, Result, run_python
from benchmarks.national.month import MONTH, cached_month
from cuadre.core.draft import DraftRun
from cuadre.core.settings import Settings
from cuadre.core.sqltext import exact_path
from cuadre.reading.files.model import TelemetrySource
from cuadre.reading.telemetry import integrate_telemetry

QUARTER = pd.Timedelta(minutes=15)
# pandas works in floats, so a tie may round the other way.
PANDAS_TOLERANCE_MWH = 0.0011


def _no_parsing() -> Iterator[pl.DataFrame]:
    raise BenchmarkError("the generated telemetry is not plain Parquet")


def with_cuadre(source: Path, target: Path) -> None:
    sources = [TelemetrySource(path.name, _no_parsing, path) for path in source.glob("*.parquet")]
    integrate_telemetry(DraftRun(target, MONTH, Settings()), sources, {})


def with_pandas(source: Path, target: Path) -> None:
    """What an analyst would write. It is spared holds that cross a quarter-hour, which these data lack."""
    settings = Settings().telemetry
    table = pq.read_table(source)
    # Left as decimals, the powers would become Python objects, which is unfairly slow.
    samples = (
        table.drop_columns("power_mw").append_column("power_mw", table["power_mw"].cast("double")).to_pandas()
    )
    samples = samples.drop_duplicates(["unit", "time"]).sort_values(["unit", "time"])
    samples["start_utc"] = samples["time"].dt.floor(QUARTER)
    to_next = (samples.groupby("unit")["time"].shift(-1) - samples["time"]).dt.total_seconds()
    to_quarter_end = (samples["start_utc"] + QUARTER - samples["time"]).dt.total_seconds()
    samples["seconds"] = to_next.fillna(settings.hold_seconds).clip(
        upper=to_quarter_end.clip(upper=settings.hold_seconds)
    )
    samples["mw_seconds"] = samples["power_mw"] * samples["seconds"]
    sums = samples.groupby(["unit", "start_utc"])[["mw_seconds", "seconds"]].sum()
    sums = sums[sums["seconds"] >= float(settings.min_coverage) * QUARTER.total_seconds()]
    energy_mwh = (sums["mw_seconds"] / sums["seconds"] / 4).round(3)
    energy_mwh.rename("pandas_mwh").reset_index().to_parquet(target / "pandas.parquet")


CONTENDERS: dict[str, Callable[[Path, Path], None]] = {
    "floor": copy_tables,
    "cuadre": with_cuadre,
    "pandas": with_pandas,
}


def _run(contender: str, source: Path) -> Cost:
    target = source.with_name(f"{source.name}-{contender}")
    target.mkdir()
    cost = run_python("-m", "benchmarks.telemetry", "--only", contender, source, target)
    if contender == "floor":
        shutil.rmtree(target)
    return Cost(float(cost.output.split()[-1]), cost.peak_gb, cost.output)


def _laid_out(month: Path, folder: Path, interleaved: bool = False) -> Path:
    """A folder of the month's telemetry alone. Writing it also puts it in the disk cache."""
    folder.mkdir()
    for path in month.glob("telemetry*.parquet"):
        if interleaved:
            rows = duckdb.read_parquet(exact_path(path)).select("unit, time, power_mw::double as power_mw")
            rows.order("time, unit").write_parquet(str(folder / path.name))
        else:
            shutil.copyfile(path, folder / path.name)
    return folder


def _ratio(name: str, cost: Cost, base: Cost, limit: float | None) -> Result:
    detail = (
        f"{cost.seconds:.1f} s / {base.seconds:.1f} s; peak {cost.peak_gb:.2f} GB / {base.peak_gb:.2f} GB"
    )
    return Result(name, cost.seconds / base.seconds, "x", limit, detail)


def _check_agreement(work: Path) -> None:
    ours = DraftRun(work / "tenth-cuadre", MONTH, Settings()).scan_input("telemetry_quarters").collect()
    theirs = pl.read_parquet(work / "tenth-pandas" / "pandas.parquet", glob=False)
    both = ours.drop_nulls("energy_mwh").join(
        theirs.with_columns(pl.col("start_utc").dt.replace_time_zone(None)),
        on=["unit", "start_utc"],
        how="full",
    )
    close = (both["energy_mwh"].cast(pl.Float64) - both["pandas_mwh"]).abs() <= PANDAS_TOLERANCE_MWH
    if both.is_empty() or not close.fill_null(False).all():
        raise BenchmarkError("pandas and Cuadre give different quarter-hours")


def measure(scale: float, scratch: Path, cache: Path | None = None) -> list[Result]:
    """`cache` keeps the generated months; by default they go with `scratch`."""
    month, tenth = (cached_month(cache or scratch, scale * share, "parquet") for share in (1, 0.1))
    results = []
    with tempfile.TemporaryDirectory(prefix="telemetry-", dir=scratch) as name:
        work = Path(name)
        for layout, interleaved in {"by unit, decimal": False, "by time, float": True}.items():
            source = _laid_out(month, work / layout, interleaved)
            results.append(
                _ratio(f"telemetry / floor, {layout}", _run("cuadre", source), _run("floor", source), 1)
            )
            shutil.rmtree(source)
        source = _laid_out(tenth, work / "tenth")
        results.append(
            _ratio("telemetry / pandas, a tenth", _run("cuadre", source), _run("pandas", source), None)
        )
        _check_agreement(work)
    return results


@click.command()
@click.option(
    "--scale",
    type=click.FloatRange(0, min_open=True),
    default=1.0,
    help="The share of national size; 1 by default.",
)
@click.option(
    "--data", type=click.Path(file_okay=False, path_type=Path), help="Where to keep generated months."
)
@click.option("--only", type=(click.Choice(list(CONTENDERS)), Path, Path), hidden=True)
def main(scale: float, data: Path | None, only: tuple[str, Path, Path] | None) -> None:
    """Measure telemetry integration on a synthetic month."""
    if only:
        contender, source, target = only
        started = time.perf_counter()
        CONTENDERS[contender](source, target)
        click.echo(f"\n{time.perf_counter() - started}")
        return
    click.echo(f"{report.hardware()}\n\n{report.header()}")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            for result in measure(scale, Path(scratch), data):
                click.echo(report.row(result))
        except BenchmarkError as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
