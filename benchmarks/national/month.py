"""Writes the month, and keeps it for the next benchmark."""

import hashlib
import shutil
from collections import defaultdict
from pathlib import Path
from typing import Literal

import duckdb
import numpy as np
import pyarrow as pa

from benchmarks.national.constraints import offers, redispatches
from benchmarks.national.day import Day, day_ahead_cents, price_table
from benchmarks.national.fleet import Fleet
from benchmarks.national.measures import measures
from benchmarks.national.reserve import reserve
from benchmarks.national.tertiary import tertiary
from cuadre.periods import Month

# 2,976 quarter-hours under the 2022 edition, which allocates costs.
MONTH = Month(2024, 1)
SEED = 7
DAILY_TABLES = ("constraint_offers", "meters", "schedules", "telemetry", "tertiary_offers")
SETTINGS = '# Synthetic data.\nscope = "system"\n'

Format = Literal["parquet", "csv"]


def _save(parts: list[pa.Table], path: Path) -> None:
    with duckdb.connect() as connection:
        connection.execute("set TimeZone = 'UTC'")
        rows = connection.from_arrow(pa.concat_tables(parts))
        if path.suffix == ".csv":
            rows.write_csv(str(path))
        else:
            rows.write_parquet(str(path))


def write_month(folder: Path, scale: float, file_format: Format, seed: int = SEED) -> None:
    """The bulk tables get a file a day, so that memory holds one day of them."""
    folder.mkdir(parents=True)
    (folder / "cuadre.toml").write_text(SETTINGS, encoding="utf-8")
    draw = np.random.default_rng(seed)
    fleet = Fleet(scale, draw)
    pending: dict[str, list[pa.Table]] = defaultdict(list)
    pending["units"] = [fleet.table()]
    pending["prices"] = [price_table(date, day_ahead_cents(date, draw)) for date in MONTH.shifted(-1).days]
    for date in MONTH.days:
        day = Day(date, fleet, draw)
        pending["prices"].append(price_table(date, day.pmd_cents))
        for step in (offers, redispatches, reserve, tertiary, measures):
            for name, rows in step(day):
                pending[name].append(rows)
        for name in DAILY_TABLES:
            _save(pending.pop(name), folder / f"{name}_{date}.{file_format}")
    for name, parts in pending.items():
        _save(parts, folder / f"{name}.{file_format}")


def cached_month(cache: Path, scale: float, file_format: Format) -> Path:
    """The month's folder, written first unless this version of the generator has already finished it."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    stem = f"national-{scale:g}-{file_format}"
    folder = cache / f"{stem}-{hashlib.sha256(sources).hexdigest()[:8]}"
    if not folder.exists():
        for stale in cache.glob(f"{stem}-*"):
            shutil.rmtree(stale)
        unfinished = cache / f"{stem}-unfinished"
        write_month(unfinished, scale, file_format)
        unfinished.rename(folder)
    return folder
