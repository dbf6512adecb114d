"""Finds the few rows that may share a key, among tens of millions, without holding the keys.

Every row is a span on one line of 64-bit numbers: its series' hash says where, and its quarter-hours how far.
Consecutive periods join into one span, so a sorted month shrinks to a span per series. Rows can clash only
where spans overlap; a chance meeting of two hashes costs an exact comparison and nothing else.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from cuadre.core.tables import Table

_QUARTER_US = 15 * 60 * 1_000_000
Points = NDArray[np.int64]


def series_columns(table: Table) -> list[pl.Expr]:
    """The key without its period or sign. Only rows of one series that overlap in time can clash."""
    timing = ("date", "period", "minutes") if table.has_periods else ()
    series = [
        pl.col(name)
        if table.columns[name].default is None
        else pl.col(name).fill_null(table.columns[name].default)
        for name in table.key
        if name not in timing
    ]
    if table.name == "units":  # Each owner of a part has a row.
        series += [pl.when(pl.col("share") < 100).then(name).alias(name) for name in ("participant", "brp")]
    return series or [(pl.col("source_row") * 0).alias("series")]


def series_hashes(table: Table, rows: pl.DataFrame) -> pl.Series:
    # Two bits are dropped, so that adding a time cannot overflow.
    return (rows.select(series_columns(table)).hash_rows() // 4).cast(pl.Int64)


@dataclass(frozen=True)
class Spans:
    """Half-open spans. Starts and ends are sorted apart, which keeps how many spans cover each point."""

    starts: Points
    ends: Points

    @classmethod
    def of(cls, table: Table, rows: pl.DataFrame) -> "Spans":
        starts, ends = _quarters(table, rows)
        changes = (column.ne_missing(column.shift()) for column in series_columns(table))
        opens = rows.select(pl.any_horizontal(changes)).to_series().to_numpy().copy()
        opens[0] = True
        opens[1:] |= starts[1:] != ends[:-1]
        places = series_hashes(table, rows.filter(opens)).to_numpy()
        return cls._joined(places + starts[opens], places + ends[np.roll(opens, -1)])

    @classmethod
    def union(cls, parts: list["Spans"]) -> "Spans":
        starts = np.concatenate([part.starts for part in parts])
        return cls._joined(starts, np.concatenate([part.ends for part in parts]))

    @classmethod
    def _joined(cls, starts: Points, ends: Points) -> "Spans":
        # This kind of sort merges what is sorted already, as the parts of a union are.
        starts.sort(kind="stable")
        ends.sort(kind="stable")
        is_break = starts[1:] != ends[:-1]
        return cls(starts[np.append(True, is_break)], ends[np.append(is_break, True)])

    def overlaps(self) -> "Spans":
        """Where two or more spans lie."""
        overlapping = self.starts[1:] < self.ends[:-1]
        return Spans(self.starts[1:][overlapping], self.ends[:-1][overlapping])

    def touches(self, table: Table, rows: pl.DataFrame) -> pl.Series:
        places = series_hashes(table, rows).to_numpy()
        starts, ends = _quarters(table, rows)
        begun = np.searchsorted(self.starts, places + ends, side="left")
        return pl.Series(begun > np.searchsorted(self.ends, places + starts, side="right"))


def _quarters(table: Table, rows: pl.DataFrame) -> tuple[Points, Points]:
    if not table.has_periods:
        return np.zeros(rows.height, np.int64), np.ones(rows.height, np.int64)
    starts = rows["start_utc"].cast(pl.Int64).to_numpy() // _QUARTER_US
    return starts, starts + rows["minutes"].to_numpy() // 15
