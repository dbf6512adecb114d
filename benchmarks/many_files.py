"""What a synthetic month costs in thousands of small files, against the same rows in one file.

`python -m benchmarks.many_files` settles both. With `--reading` it times the reading alone, in CPU seconds,
which is quicker and holds on a busy machine.
"""

import math
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import click

from benchmarks import report
from benchmarks.measuring import Result, run_cuadre
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month
from cuadre.core.settings import Settings
from cuadre.reading.loader import load_month

MONTH = Month(2025, 11)
FILES = 2_000
SPANISH_HEADER = "UP;Fecha;Periodo;Energía (MWh)\n"


def write_month(folder: Path, file_count: int, in_one_file: bool) -> Path:
    """Quarter-hour meters as a Spanish spreadsheet saves them, with a file for each unit and day."""
    folder.mkdir(parents=True)
    units = [f"SYN{number:04d}" for number in range(math.ceil(file_count / len(MONTH.days)))]
    unit_days = [(unit, day) for unit in units for day in MONTH.days][:file_count]
    meters = {
        f"medidas_{unit}_{day:%Y%m%d}.csv": "".join(
            f"{unit};{day:%d/%m/%Y};{period};{(index + period) % 50},{period * 7:03d}\n"
            for period in range(1, 97)
        )
        for index, (unit, day) in enumerate(unit_days)
    }
    for name, rows in ({"medidas.csv": "".join(meters.values())} if in_one_file else meters).items():
        (folder / name).write_text(SPANISH_HEADER + rows, encoding="utf-8")
    quarters = [f"{day},{period},15" for day in MONTH.days for period in range(1, 97)]
    tables = {
        "units": ["unit,kind,participant,max_mw", *(f"{unit},generation,SYN,250" for unit in units)],
        "prices": ["market,date,period,minutes,price", *(f"day_ahead,{when},50" for when in quarters)],
        "redispatches": ["unit,code,date,period,minutes,energy_mwh", f"{units[0]},UPOMER,{quarters[0]},1"],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder


def _seconds(folder: Path, file_count: int, in_one_file: bool, reading_only: bool) -> float:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        inputs = write_month(Path(scratch) / "inputs", file_count, in_one_file)
        if not reading_only:
            return run_cuadre(
                "settle", str(MONTH), inputs, "--warehouse", Path(scratch) / "warehouse"
            ).seconds
        started = time.process_time()
        load_month(DraftRun(Path(scratch) / "draft", MONTH, Settings()), [inputs])
        return time.process_time() - started


def measure(scale: float, scratch: Path, reading_only: bool = False) -> Iterator[Result]:
    few = max(10, round(FILES * scale))
    _seconds(scratch, 10, False, reading_only)  # Fills the caches that an install keeps between runs.
    one, some, many = (
        _seconds(scratch, count, in_one_file, reading_only)
        for count, in_one_file in ((few, True), (few, False), (10 * few, False))
    )
    work = "reading" if reading_only else "settling"
    limit = None if reading_only else 1.5
    yield Result(f"{work} {few:,} files / one file", some / one, "x", limit, f"{some:.1f} s / {one:.1f} s")
    yield Result(f"{work} {10 * few:,} / {few:,} files", many / some, "x", 12, f"{many:.1f} s / {some:.1f} s")


@click.command()
@click.option(
    "--scale", type=click.FloatRange(0, min_open=True), default=1.0, help="The share of 2,000 files."
)
@click.option("--reading", "reading_only", is_flag=True, help="Time the reading alone, in CPU seconds.")
def main(scale: float, reading_only: bool) -> None:
    """Measure a month in many small files."""
    click.echo(f"{report.hardware()}\n\n{report.header()}")
    with tempfile.TemporaryDirectory(prefix="cuadre-") as scratch:
        for result in measure(scale, Path(scratch), reading_only):
            click.echo(report.row(result))


if __name__ == "__main__":
    main()
