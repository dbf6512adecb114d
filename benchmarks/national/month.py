"""Writes the month, and keeps it for the next benchmark."""

import hashlib
import os
import shutil
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Literal

import duckdb
import numpy as np
import pyarrow as pa

from benchmarks.national.balancing import (
    demand_response,
    other_costs,
    published,
    replacement_reserve,
    secondary,
)
from benchmarks.national.constraints import complex_offers, offers, redispatches
from benchmarks.national.day import Day, Tables, day_ahead_cents, price_table
from benchmarks.national.fleet import Fleet
from benchmarks.national.measures import measures
from benchmarks.national.reserve import reserve
from benchmarks.national.tertiary import tertiary
from cuadre.core.periods import Month

# 2,976 quarter-hours under the 2024 edition, which has every service.
MONTH = Month(2025, 12)
SEED = 7
DAILY_TABLES = {"constraint_offers", "meters", "schedules", "telemetry", "tertiary_offers"}

Format = Literal["parquet", "csv"]
# Whose month it is: everybody's, one party's, or that of a party with redispatch alone.
Holder = Literal["system", "portfolio", "redispatch"]

_SERVICES = (
    offers,
    complex_offers,
    redispatches,
    reserve,
    tertiary,
    replacement_reserve,
    secondary,
    demand_response,
    measures,
)
STEPS: dict[Holder, tuple[Callable[[Day], Tables], ...]] = {
    "system": (*_SERVICES, other_costs),
    "portfolio": (*_SERVICES, published),
    "redispatch": (offers, redispatches),
}
SETTINGS = '# Synthetic data.\nmeters_at_busbars = true\nnone_assigned = ["transfer", "tracking"]\n'
SYSTEM_SETTINGS = 'scope = "system"\nservices = ["rr", "secondary", "srad", "imbalance", "shared_costs"]\n'


def _save(parts: list[pa.Table], path: Path) -> None:
    with duckdb.connect() as connection:
        connection.execute("set TimeZone = 'UTC'")
        rows = connection.from_arrow(pa.concat_tables(parts))
        if path.suffix == ".csv":
            rows.write_csv(str(path))
        else:
            rows.write_parquet(str(path))


def write_month(folder: Path, scale: float, file_format: Format, holder: Holder) -> None:
    """The bulk tables get a file a day, so that memory holds one day of them."""
    folder.mkdir(parents=True)
    settings = SETTINGS + (SYSTEM_SETTINGS if holder == "system" else "")
    (folder / "cuadre.toml").write_text(settings, encoding="utf-8")
    draw = np.random.default_rng(SEED)
    fleet = Fleet(scale, draw)
    pending: dict[str, list[pa.Table]] = defaultdict(list)
    pending["units"] = [fleet.table()]
    pending["prices"] = [price_table(date, day_ahead_cents(date, draw)) for date in MONTH.shifted(-1).days]
    for date in MONTH.days:
        day = Day(date, fleet, draw)
        pending["prices"].append(price_table(date, day.pmd_cents))
        for step in STEPS[holder]:
            for name, rows in step(day):
                pending[name].append(rows)
        for name in DAILY_TABLES & pending.keys():
            _save(pending.pop(name), folder / f"{name}_{date}.{file_format}")
    for name, parts in pending.items():
        _save(parts, folder / f"{name}.{file_format}")


def cached_month(cache: Path, scale: float, file_format: Format, holder: Holder = "system") -> Path:
    """The month's folder, written first unless this version of the generator has already finished it."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    stem = f"{holder}-{scale:g}-{file_format}"
    folder = cache / f"{stem}-{hashlib.sha256(sources).hexdigest()[:8]}"
    if not folder.exists():
        for stale in cache.glob(f"{stem}-*"):
            shutil.rmtree(stale)
        unfinished = cache / f"{stem}-unfinished"
        write_month(unfinished, scale, file_format, holder)
        unfinished.rename(folder)
    return folder


def correct_meters(folder: Path, target: Path) -> Path:
    """The same month, but with every meter of one day a kWh higher."""
    shutil.copytree(folder, target, copy_function=os.link)
    path = target / f"meters_{MONTH.days[9]}.parquet"
    with duckdb.connect() as connection:
        rows = connection.read_parquet(str(folder / path.name))
        path.unlink()
        rows.select("* replace ((energy_mwh + 0.001)::decimal(18, 3) as energy_mwh)").write_parquet(str(path))
    return target
