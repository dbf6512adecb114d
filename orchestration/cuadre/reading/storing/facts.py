"""Notes the months, files and peak powers of a table as it is stored, for the checks across tables."""

from dataclasses import dataclass, field

import polars as pl

from cuadre.core.periods import Month
from cuadre.core.tables import Table
from cuadre.reading.cells.times import local_days

# The figures that a unit's power bounds. Offers are judged by their own rules, and a zone has no power.
BOUNDED_FIGURES = {
    "meters": ("energy_mwh", "surplus_mwh"),
    "schedules": ("energy_mwh",),
    "redispatches": ("energy_mwh",),
    "other_energy": ("energy_mwh",),
    "tertiary_activations": ("energy_mwh", "power_mw"),
    "reserve_assignments": ("assigned_mw",),
    "srad_capacity": ("assigned_mw",),
}


@dataclass
class TableFacts:
    """`months` are those of all the rows in the files, kept or not. No stored row passes its unit's peak."""

    months: list[Month] = field(default_factory=list)
    published_files: list[str] = field(default_factory=list)
    # The files that place their periods by the clock, and not by number.
    timed_files: list[str] = field(default_factory=list)
    peak_mw: dict[str, float] = field(default_factory=dict)

    def note_months(self, table: Table, rows: pl.DataFrame) -> None:
        self.months = sorted({*self.months, *months_of(table, rows)})

    def note_peaks(self, table: Table, rows: pl.DataFrame) -> None:
        for column in BOUNDED_FIGURES.get(table.name, ()):
            per_hour = 4 if column.endswith("_mwh") and (rows["minutes"] == 15).any() else 1
            peaks = rows.lazy().group_by("unit").agg(pl.col(column).abs().max().cast(pl.Float64) * per_hour)
            for unit, peak_mw in peaks.drop_nulls().collect().iter_rows():
                self.peak_mw[unit] = max(peak_mw, self.peak_mw.get(unit, 0))


def months_of(table: Table, rows: pl.DataFrame) -> set[Month]:
    """Going by the rows' days, or by their times in a table that has no periods."""
    instants = [name for name, column in table.columns.items() if column.type == "timestamp"]
    months: set[Month] = set()
    for name in instants if table.grain == "none" else ["date"]:
        if name in rows:
            values = rows[name]
            days = local_days(values.filter(values.ne_missing(values.shift())).drop_nulls()).unique()
            months.update(Month(day.year, day.month) for day in days)
    return months
