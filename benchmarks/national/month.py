"""Writes the files of one month, or of several."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from typing import Literal, NamedTuple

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
from cuadre.core.periods import Month, day_start_utc

# 2,976 quarter-hours under the 2024 edition, which has every service.
MONTH = Month(2025, 12)
_DAY = timedelta(days=1)
DAILY_TABLES = {"constraint_offers", "meters", "schedules", "telemetry", "tertiary_offers"}

# Whose month it is: everybody's, one party's, or that of a party with redispatch alone.
Holder = Literal["system", "portfolio", "redispatch"]


class Size(NamedTuple):
    """`scale` is the share of the nation's 3,700 units."""

    holder: Holder
    scale: float
    suffix: str = "parquet"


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


def write_months(folder: Path, months: list[Month], size: Size, seed: int) -> None:
    """The bulk tables get a file a day, so that memory holds one day of them. The others get one a month."""
    folder.mkdir(parents=True)
    settings = SETTINGS + (SYSTEM_SETTINGS if size.holder == "system" else "")
    (folder / "cuadre.toml").write_text(settings, encoding="utf-8")
    draw = np.random.default_rng(seed)
    fleet = Fleet(size.scale, draw)
    _save([fleet.table()], folder / f"units.{size.suffix}")
    earlier_prices = [price_table(when, day_ahead_cents(when, draw)) for when in _days(months[0].shifted(-1))]
    _save(earlier_prices, folder / f"prices.{size.suffix}")
    for month in months:
        pending: dict[str, list[pa.Table]] = defaultdict(list)
        for when in _days(month):
            day = Day(when, fleet, draw)
            pending["prices"].append(price_table(when, day.pmd_cents))
            for step in STEPS[size.holder]:
                for name, rows in step(day):
                    pending[name].append(rows)
            for name in DAILY_TABLES & pending.keys():
                _save(pending.pop(name), folder / f"{name}_{when}.{size.suffix}")
        for name, parts in pending.items():
            _save(parts, folder / f"{name}_{month}.{size.suffix}")


def _days(month: Month) -> list[date]:
    """The generator has no day on which the clocks change."""
    return [day for day in month.days if day_start_utc(day + _DAY) - day_start_utc(day) == _DAY]
