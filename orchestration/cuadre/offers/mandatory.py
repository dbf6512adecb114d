"""Mandatory constraint offers that are absent or short (P.O. 3.2 §4.2, §4.3).

Only days for which the inputs hold both a PDBF and some `day_ahead` offer can show it. Energies are compared
by the hour, as grids of units by hours in whole kWh, and a unit gets one finding a direction for the month.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from cuadre.core.draft import DraftRun
from cuadre.core.periods import period_of
from cuadre.core.rulebook import holds
from cuadre.findings import Finding, findings_frame
from cuadre.offers.facts.common import unit_days

Grid: TypeAlias = NDArray[np.int64]

_HOUR = timedelta(hours=1)


def mandatory_offer_findings(draft: DraftRun) -> pl.LazyFrame:
    offers = draft.scan_result("judged_constraint_offers").filter(pl.col("process") == "day_ahead")
    grids = _Grids(draft)
    programme_kwh, programme_days = grids.energy(draft.scan_input("schedules").filter(programme="PDBF"))
    days = programme_days & set(offers.select("date").unique().collect()["date"])
    findings: list[Finding] = []
    for direction, duty_kwh in _duties(grids, programme_kwh, days).items():
        offered_kwh, _ = grids.energy(offers.filter(status="valid", direction=direction))
        findings += _shortfalls(grids, direction, duty_kwh, offered_kwh)
    return findings_frame(findings).lazy()


def _kilo(column: str) -> pl.Expr:
    """MW or MWh, which have three decimals, as whole kW or kWh."""
    return pl.col(column).to_physical().cast(pl.Int64)


class _Grids:
    """A row for each unit, and a column for each hour of the month."""

    def __init__(self, draft: DraftRun) -> None:
        self.draft = draft
        self.start_utc = draft.month.start_utc
        hour_count = (draft.month.end_utc - self.start_utc) // _HOUR
        self.hours = [period_of(self.start_utc + hour * _HOUR, 60) for hour in range(hour_count)]
        self.units = draft.scan_input("units").select("unit").unique().collect()["unit"].to_list()
        self.shape = len(self.units), hour_count
        self._row = pl.col("unit").cast(pl.Enum(self.units), strict=False).to_physical().cast(pl.Int64)
        self._day_of_hour = [day.day - 1 for day, _ in self.hours]

    def energy(self, rows: pl.LazyFrame) -> tuple[Grid, set[date]]:
        """The kWh, and the days that have rows. An hour given at both resolutions counts by its quarters."""
        hourly, by_quarter = np.zeros(self.shape, np.int64), np.zeros(self.shape, np.int64)
        days: set[date] = set()
        hour = (pl.col("start_utc") - self.start_utc).dt.total_hours()
        cells = rows.filter(pl.col("date") >= self.draft.month.first_day).select(
            "date", "minutes", cell=self._row * self.shape[1] + hour, kwh=_kilo("energy_mwh")
        )
        for batch in cells.collect_batches():
            days.update(batch["date"].unique())
            for (minutes,), part in batch.drop_nulls("cell").partition_by("minutes", as_dict=True).items():
                grid = hourly if minutes == 60 else by_quarter
                np.add.at(grid.reshape(-1), part["cell"].to_numpy(), part["kwh"].to_numpy())
        return np.where(by_quarter != 0, by_quarter, hourly), days

    def daily(self, unit_day_rows: pl.DataFrame, value: pl.Expr) -> Grid:
        """A value of each unit and day, in each of the day's hours; zero where it is null."""
        rows, days, values = unit_day_rows.select(self._row, pl.col("date").dt.day() - 1, value=value)
        by_day = np.zeros((len(self.units), self.draft.month.last_day.day), np.int64)
        by_day[rows.to_numpy(), days.to_numpy()] = values.cast(pl.Int64).fill_null(0).to_numpy()
        return by_day[:, self._day_of_hour]

    def limited_by_unavailability(self, power_kw: Grid) -> Grid:
        spans = self.draft.scan_input("unavailability").filter(pl.col("to_time") > self.start_utc)
        columns = spans.select(self._row, "from_time", "to_time", _kilo("available_mw")).drop_nulls()
        for row, from_time, to_time, available_kw in columns.collect().iter_rows():
            first, end = (from_time - self.start_utc) // _HOUR, -((self.start_utc - to_time) // _HOUR)
            overlapped = power_kw[row, max(first, 0) : end]
            np.minimum(overlapped, available_kw, out=overlapped)
        return power_kw


def _duties(grids: _Grids, programme_kwh: Grid, days: set[date]) -> dict[str, Grid]:
    """What each unit had to offer; zero or less where it had no duty or the inputs cannot tell."""
    draft = grids.draft
    exemptions = pl.LazyFrame(
        [(day, holds("is_renewable_exempt_downward", day, draft.forced_edition)) for day in days],
        schema={"date": pl.Date, "is_renewable_exempt": pl.Boolean},
        orient="row",
    )
    keys = draft.scan_input("units").select("unit").join(exemptions, how="cross")
    units = unit_days(draft, keys, ["kind", "max_mw", "priority"]).join(exemptions, on="date").collect()

    kind = pl.col("kind")
    # A renewable unit's headroom depends on its primary resource, which no input gives.
    renewable = pl.col("priority").eq_missing("renewable")
    has_headroom = (kind == "generation") & ~renewable & pl.col("max_mw").is_not_null()
    exempt = renewable & pl.col("is_renewable_exempt")
    available_kw = grids.limited_by_unavailability(grids.daily(units, _kilo("max_mw")))
    headroom_kwh = grids.daily(units, has_headroom) * (available_kw - programme_kwh)
    return {
        "up": headroom_kwh - grids.daily(units, kind == "pumping") * programme_kwh,
        "down": grids.daily(units, kind.is_in(["generation", "import"]) & ~exempt) * programme_kwh,
    }


def _shortfalls(grids: _Grids, direction: str, duty_kwh: Grid, offered_kwh: Grid) -> Iterator[Finding]:
    for unit, duty, offered in zip(grids.units, duty_kwh, offered_kwh, strict=True):
        hours = np.flatnonzero(duty > offered)
        if len(hours) == 0:
            continue
        absent = np.count_nonzero(offered[hours] == 0)
        lacking_mwh = Decimal(int((duty - offered)[hours].sum())).scaleb(-3)
        message = (
            f"The mandatory {direction} constraint offer is absent in {absent} h and short in "
            f"{len(hours) - absent} h of the month, by {lacking_mwh:,} MWh in all, from this hour on."
        )
        day, period = grids.hours[hours[0]]
        reference = "P.O. 3.2 §4.2, §4.3 (§3.3.2 in 2013)"
        check_id = "constraint_offer_mandatory"
        yield Finding(
            "warning", check_id, message, unit, day, period, reference=reference, quantity=lacking_mwh
        )
