"""Checks a file's series as a whole: times that are a period off, and days of 25 hours cut short."""

from dataclasses import dataclass, field
from datetime import timedelta

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.reading.cells.times import is_change_of_clocks, zone_key
from cuadre.reading.files.report import Report
from cuadre.reading.tables.meaning.evidence import Doubt
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.resolution import QUARTER_HOURLY_INTRADAY_FROM, QUARTER_HOURLY_MARKET_FROM
from cuadre.reading.tables.rows.named_cells import Batch

_DAY_MINUTES = 24 * 60
_FEWEST_HOURS = 23
# A row that is absent from these is missing, not zero, so they have every period.
_DENSE_TABLES = ("prices", "meters", "balancing_prices")


def refuse_hours_of_a_quarterly_market(batch: Batch) -> None:
    """For prices that do not state their minutes."""
    is_day_ahead = pl.col("market") == "day_ahead"
    since = pl.when(is_day_ahead).then(QUARTER_HOURLY_MARKET_FROM).otherwise(QUARTER_HOURLY_INTRADAY_FROM)
    doubt = Doubt(
        "on this day the market cleared by quarter-hours, but the file has prices for hours at most: they "
        "may be the first quarters of the day",
        "Give the price of every quarter-hour; or, if you mean to settle at hourly prices",
        {"minutes": 60},
    )
    batch.refuse((pl.col("minutes") == 60) & (pl.col("date") >= since), "date", doubt)


@dataclass
class SeriesEdges:
    """Whole days of times run from 00:00 to 23:00 if they are starts, and from 01:00 to 00:00 if ends."""

    meaning: Meaning
    edges: list[pl.DataFrame] = field(default_factory=list)

    def watch(self, rows: pl.DataFrame) -> None:
        """`start` is as the file gives it, be it a start or an end."""
        if "period_times" not in self.meaning.settings.model_fields_set and not self.meaning.layout.labels:
            times, series = pl.col("start"), rows.group_by(_series(self.meaning, rows))
            self.edges.append(series.agg(first=times.first(), last=times.last(), count=pl.len()))

    def check(self, report: Report) -> None:
        if not self.edges or self.meaning.marks.place == "its rows":
            return
        edges = pl.concat(self.edges)
        edges = edges.group_by(edges.drop("first", "last", "count").columns).agg(
            pl.col("first").first(), pl.col("last").last(), pl.col("count").sum()
        )
        first, last, minutes = pl.col("first"), pl.col("last"), pl.col("minutes")
        span = (last - first).dt.total_minutes().abs()
        edges = edges.filter(pl.col("count") * minutes >= pl.max_horizontal(_FEWEST_HOURS * 60, span // 2))
        if edges.is_empty() or 2 * edges.select(self._is_shifted().sum()).item() <= edges.height:
            return
        if self.meaning.marks.value == "end":
            doubt = Doubt(
                f"{self.meaning.marks.place} says that its times end each period, but they begin at 00:00 "
                "and stop a period short of midnight, as starts do",
                'If they are ends, give "end" below. If they are starts',
                {"period_times": "start"},
            )
        else:
            doubt = Doubt(
                "its times begin a period after midnight and run to 00:00, so they seem to mark the end of "
                "each period, and would be read one period late",
                'If they are starts, give "start" below. If they are ends',
                {"period_times": "end"},
            )
        report.refuse(doubt.fault(self.meaning.grid.name))

    def _is_shifted(self) -> pl.Expr:
        meaning, layout, minutes = self.meaning, self.meaning.layout, pl.col("minutes")
        role = "clock" if "clock" in layout.positions else "start"
        sample = layout.sample(layout.positions[role])
        is_utc = any(text.upper().endswith(("Z", "+00:00", "UTC")) for text in sample[:1])
        own = "UTC" if is_utc else meaning.zones[role].value

        def runs(zone: str, begins: pl.Expr | int, ends: pl.Expr | int) -> pl.Expr:
            clocks = (
                pl.col(edge).dt.replace_time_zone("UTC").dt.convert_time_zone(zone_key(zone))
                for edge in ("first", "last")
            )
            first, last = (clock.dt.hour().cast(pl.Int32) * 60 + clock.dt.minute() for clock in clocks)
            runs_backwards = pl.col("first") - pl.col("last") > timedelta(hours=_FEWEST_HOURS - 2)
            return ((first == begins) & (last == ends)) | (
                runs_backwards & (last == begins) & (first == ends)
            )

        def like(marks: str, zone: str) -> pl.Expr:
            return runs(zone, minutes, 0) if marks == "end" else runs(zone, 0, _DAY_MINUTES - minutes)

        # A file in UTC may cover Madrid's days or its own.
        marks, zones = meaning.marks.value, {own, TIME_ZONE}
        others = (like("start" if marks == "end" else "end", zone) for zone in zones)
        return pl.any_horizontal(others) & ~pl.any_horizontal(like(marks, zone) for zone in zones)


@dataclass
class LongDay:
    """Holds back the day of 25 hours until the file shows whether it has both hours from 02:00."""

    meaning: Meaning
    held: list[pl.DataFrame] = field(default_factory=list)

    def without(self, rows: pl.DataFrame) -> pl.DataFrame:
        is_dense = self.meaning.layout.table.name in _DENSE_TABLES
        if not is_dense or self.meaning.settings.missing_repeated_hour == "accept":
            return rows
        is_long = rows.select(is_change_of_clocks(pl.col("date"), 10)).to_series()
        if not is_long.any():
            return rows
        self.held.append(rows.filter(is_long))
        return rows.filter(~is_long)

    def released(self, report: Report) -> pl.DataFrame:
        rows, name = pl.concat(self.held), self.meaning.grid.name
        series = [*_series(self.meaning, rows), "date"]
        hour = (pl.col("period") - 1) * pl.col("minutes") // 60 + 1

        def has(number: int) -> pl.Expr:
            return (hour == number).any().over(series)

        is_cut = (hour.n_unique().over(series) == 24) & (hour.max().over(series) == 24)
        if not self.meaning.layout.has_times_of_day and len(cut := rows.filter(is_cut)):
            doubt = Doubt(
                f"{cut['date'][0]} has 25 hours, since 02:00 comes twice, but the file numbers 24: every "
                "hour after the third may be misplaced",
                "Number the hours as they elapse, from 1 to 25; or, if only the last one is missing",
                {"missing_repeated_hour": "accept"},
            )
            report.refuse(doubt.fault(name, cut["source_row"][-1]))
        is_lone = hour.is_between(3, 4) & has(2) & has(5) & (has(3) != has(4))
        if not self.meaning.layout.has_times_of_day or (lone := rows.filter(is_lone)).is_empty():
            return rows
        day, row = lone["date"][0], lone["source_row"][0]
        message = (
            f"{day} has the hour from 02:00 twice, but the file gives it once, and that figure may be "
            "the sum of both. It was left out, so neither hour has one. Give both hours; or, if it is "
            'that of one hour, set reading.missing_repeated_hour = "accept"'
        )
        report.note("warning", "repeated_hour_given_once", name, message, row, delivery_date=day)
        return rows.filter(~is_lone)


def _series(meaning: Meaning, rows: pl.DataFrame) -> list[str]:
    names = dict.fromkeys([*meaning.layout.table.key, "minutes"])
    return [name for name in names if name in rows.columns and name not in ("date", "period")]
