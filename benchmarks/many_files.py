"""What a synthetic month costs in thousands of small files, against the same rows in one file."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Result, run_cuadre
from cuadre.core.periods import Month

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


def _seconds(folder: Path, file_count: int, in_one_file: bool = False) -> float:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        inputs = write_month(Path(scratch) / "inputs", file_count, in_one_file)
        return run_cuadre("settle", str(MONTH), inputs, "--warehouse", Path(scratch) / "warehouse").seconds


def measure(scale: float, scratch: Path) -> Iterator[Result]:
    few = max(10, round(FILES * scale))
    _seconds(scratch, 10)  # Fills the caches that an install keeps between runs.
    one = _seconds(scratch, few, in_one_file=True)
    some, many = _seconds(scratch, few), _seconds(scratch, 10 * few)
    yield Result(f"settling {few:,} files / one file", some / one, "x", 1.5, f"{some:.1f} s / {one:.1f} s")
    yield Result(
        f"settling {10 * few:,} / {few:,} files", many / some, "x", 12, f"{many:.1f} s / {some:.1f} s"
    )
