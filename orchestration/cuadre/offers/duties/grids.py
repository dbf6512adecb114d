"""The inputs as grids with a row for each unit and a column for each period of the month, in whole kW."""

from datetime import timedelta
from functools import cached_property
from typing import TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from cuadre.core.draft import DraftRun
from cuadre.core.footers import count_rows
from cuadre.core.periods import period_of
from cuadre.offers.facts.common import known_programmes, unit_days

Grid: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


def kilo(column: str) -> pl.Expr:
    """MW or MWh, which have three decimals, as whole kW or kWh."""
    return pl.col(column).to_physical().cast(pl.Int64)


class Grids:
    """For the units that are `bound` on some day, in periods of `minutes`. A unit in testing never is."""

    def __init__(self, draft: DraftRun, minutes: int, bound: pl.Expr) -> None:
        self.draft, self.minutes = draft, minutes
        self._start_utc, self._length = draft.month.start_utc, timedelta(minutes=minutes)
        count = (draft.month.end_utc - self._start_utc) // self._length
        self.periods = [period_of(self._start_utc + index * self._length, minutes) for index in range(count)]
        self._day_of_period = [day.day - 1 for day, _ in self.periods]

        units = draft.scan_input("units")
        keys = units.select("unit").join(pl.LazyFrame({"date": draft.month.days}), how="cross")
        attributes = [name for name in units.collect_schema() if name != "unit"]
        party = pl.lit("") if draft.settings.scope == "system" else pl.col("participant")
        self._all_days = unit_days(draft, keys, attributes).with_columns(party=party).collect()
        # P.O. 3.8 §7.1.1 a) lets a unit in testing offer for constraints, and §7.2 keeps it out of the rest.
        self.unit_days = self._all_days.filter(bound, pl.col("testing").ne_missing(True))
        self.units: list[str] = self.unit_days["unit"].unique().sort().to_list()
        self.shape = len(self.units), count
        self._row = pl.col("unit").cast(pl.Enum(self.units), strict=False).to_physical().cast(pl.Int64)
        self._column = (pl.col("start_utc") - self._start_utc).dt.total_minutes() // minutes

    def daily(self, value: pl.Expr, rows: pl.DataFrame | None = None) -> Grid:
        """A value of `unit_days`, or of other such `rows`, in each period of its day. Null is zero."""
        given = self.unit_days if rows is None else rows
        units, days, values = given.select(self._row, pl.col("date").dt.day() - 1, value=value)
        by_day = np.zeros((len(self.units), self.draft.month.last_day.day), np.int64)
        by_day[units.to_numpy(), days.to_numpy()] = values.cast(pl.Int64).fill_null(0).to_numpy()
        return by_day[:, self._day_of_period]

    def where(self, condition: pl.Expr, rows: pl.DataFrame | None = None) -> Mask:
        """Where a condition on the unit's day is known to hold."""
        return self.daily(condition, rows).astype(np.bool_)

    def power(self, rows: pl.LazyFrame, mean_kw: pl.Expr) -> Grid:
        """The rows added up. A period that is given at both resolutions counts by its quarter-hours."""
        hourly, by_quarter = np.zeros(self.shape, np.int64), np.zeros(self.shape, np.int64)
        cells = self._of_month(rows.filter(pl.col("unit").is_in(self.units))).select(
            "minutes", cell=self._row * self.shape[1] + self._column, kw=mean_kw
        )
        for batch in cells.collect_batches():
            for (minutes,), part in batch.partition_by("minutes", as_dict=True).items():
                grid = hourly if minutes == 60 else by_quarter
                for step in range(max(minutes // self.minutes, 1)):
                    np.add.at(grid.reshape(-1), part["cell"].to_numpy() + step, part["kw"].to_numpy())
        return np.where(by_quarter != 0, by_quarter // (self.minutes // 15), hourly)

    def energy(self, rows: pl.LazyFrame) -> Grid:
        return self.power(rows, kilo("energy_mwh") * (60 // pl.col("minutes")))

    def programme(self, name: str) -> tuple[Grid, Mask]:
        """Its power, and where it is known."""
        power_kw = self.energy(self.draft.scan_input("schedules").filter(programme=name))
        return power_kw, self.where(pl.lit(True), self._known_programmes.filter(programme=name))

    def available(self) -> Grid:
        """`max_mw`, or the lowest `available_mw` that overlaps the period."""
        power_kw, start_utc = self.daily(kilo("max_mw")), self._start_utc
        spans = self.draft.scan_input("unavailability").filter(pl.col("to_time") > start_utc)
        columns = spans.select(self._row, "from_time", "to_time", kilo("available_mw")).drop_nulls()
        for row, from_time, to_time, available_kw in columns.collect().iter_rows():
            first, end = (from_time - start_utc) // self._length, -((start_utc - to_time) // self._length)
            overlapped = power_kw[row, max(first, 0) : end]
            np.minimum(overlapped, available_kw, out=overlapped)
        return power_kw

    def lacks(self, table: str) -> Mask:
        """Everywhere if the table has no rows, and otherwise nowhere."""
        return np.full(self.shape, not count_rows(self.draft.input_paths(table)))

    def during(self, rows: pl.LazyFrame) -> Mask:
        """For every unit, the periods at which the rows start."""
        is_held = np.zeros(self.shape, np.bool_)
        is_held[:, self._of_month(rows).select(self._column).unique().collect().to_series().to_numpy()] = True
        return is_held

    def days_held(self, offers: pl.LazyFrame) -> Mask:
        """The days that have offers of the unit's participant, or in system scope of anyone."""
        held = self._parties_of(offers.select("unit", "date"))
        return self.where(pl.lit(True), self.unit_days.join(held, on=["party", "date"], how="semi"))

    def periods_held(self, offers: pl.LazyFrame) -> Mask:
        """The same, period by period."""
        held = self._parties_of(offers.select("unit", "date", "start_utc"))
        cells = self.unit_days.select("unit", "date", "party").join(held, on=["party", "date"])
        rows, columns = cells.select(self._row, self._column)
        is_held = np.zeros(self.shape, np.bool_)
        is_held[rows.to_numpy(), columns.to_numpy()] = True
        return is_held

    @cached_property
    def _known_programmes(self) -> pl.DataFrame:
        return known_programmes(self.draft, self.unit_days.lazy()).collect(engine="streaming")

    def _parties_of(self, offers: pl.LazyFrame) -> pl.DataFrame:
        parties = self._all_days.lazy().select("unit", "date", "party")
        rows = offers.unique().join(parties, on=["unit", "date"])
        return rows.drop("unit").unique().collect(engine="streaming")

    def _of_month(self, rows: pl.LazyFrame) -> pl.LazyFrame:
        return rows.filter(pl.col("start_utc").is_between(self._start_utc, self.draft.month.end_utc, "left"))
