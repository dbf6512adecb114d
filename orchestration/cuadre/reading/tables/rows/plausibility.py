"""Checks a file's series as a whole: days and months swapped, times a period off, long days cut short."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

import polars as pl

from cuadre.core.periods import TIME_ZONE, Month
from cuadre.core.settings.reading import setting
from cuadre.messages import Message
from cuadre.reading.cells.times import NUMBERS_ONLY_DATE, is_change_of_clocks, local_days, on_the_clock
from cuadre.reading.files.report import Report
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.meaning.timing import BOTH_EDGES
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
    problem = Message(
        "on this day the market cleared by quarter-hours, but the file has prices for hours at most: they "
        "may be the first quarters of the day. Give the price of every quarter-hour; or, if you mean to "
        "settle at hourly prices, {paste}",
        paste=batch.named.layout.paste(minutes=60),
    )
    batch.refuse((pl.col("minutes") == 60) & (pl.col("date") >= since), "date", problem)


class DateOrder:
    """Gathers the days of a file whose dates may have their day and month swapped."""

    def __init__(self, layout: Layout, month: Month | None) -> None:
        self.role, self.month, self.days = layout.dated_role, month, set[date]()
        self.is_unproven = any(map(NUMBERS_ONLY_DATE.match, layout.sample(self.role)))
        self.is_in_doubt = not layout.settings.date_order and (
            self.is_unproven or layout.grid.format == "Excel"
        )

    def watch(self, rows: pl.DataFrame) -> None:
        if self.role and self.is_in_doubt:
            self.days.update(local_days(rows[self.role]).unique().drop_nulls())

    def problems(self) -> Iterator[Message]:
        """A spreadsheet set to month first turns 01/04 to 12/04 into the 4th of each month, and no others."""
        days = self.days
        for year, month in sorted({(day.year, day.month) for day in days if day.day > 12}):
            others = [day for day in days if day.year == year and day.month != month]
            is_begun = any((day.year, day.month) == (year, month) and month != day.day <= 12 for day in days)
            if len(others) > 2 and all(day.day == month for day in others) and not is_begun:
                yield Message(
                    "has day {month} of {count} other months in place of the first days of {year_month}, as "
                    "when a spreadsheet swaps day and month; correct them, or if they are right, set "
                    "{setting}",
                    month=month,
                    count=len(others),
                    year_month=Month(year, month),
                    setting=setting("date_order", "day_first"),
                )
        if not days or not self.is_unproven or any(day.day > 12 for day in days):
            return
        swapped = {date(day.year, day.day, day.month) for day in days}
        settled = set(self.month.days if self.month else ())
        order = setting("date_order", "month_first", "day_first")
        if len(days) > 2 and max(swapped) - min(swapped) < timedelta(days=12):
            yield Message(
                "its dates are either day {day} of {count} months, or {count} days of one; set {order}",
                day=min(days).day,
                count=len(days),
                order=order,
            )
        elif len(swapped & settled) > len(days & settled):
            yield Message(
                "day first its dates begin on {first}, but month first they lie in {month}; set {order}",
                first=min(days),
                month=self.month,
                order=order,
            )


@dataclass
class SeriesEdges:
    """Whole days of times run from 00:00 to 23:00 if they are starts, and from 01:00 to 00:00 if ends."""

    meaning: Meaning
    edges: list[pl.DataFrame] = field(default_factory=list)

    def watch(self, rows: pl.DataFrame) -> None:
        """`start` is as the file gives it, be it a start or an end."""
        if "period_times" not in self.meaning.settings.model_fields_set and not self.meaning.layout.labels:
            times, series = pl.col("start"), rows.group_by(_series(self.meaning.layout, rows))
            self.edges.append(series.agg(first=times.first(), last=times.last(), count=pl.len()))

    def problems(self) -> Iterator[Message]:
        if not self.edges or self.meaning.marks is BOTH_EDGES:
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
        layout, marks = self.meaning.layout, self.meaning.marks
        if marks.value == "end":
            yield Message(
                "{place} says that its times end each period, but they begin at 00:00 and stop a period "
                'short of midnight, as starts do. If they are ends, give "end" below. If they are starts, '
                "{paste}",
                place=marks.place,
                paste=layout.paste(period_times="start"),
            )
        else:
            yield Message(
                "its times begin a period after midnight and run to 00:00, so they seem to mark the end of "
                'each period, and would be read one period late. If they are starts, give "start" below. If '
                "they are ends, {paste}",
                paste=layout.paste(period_times="end"),
            )

    def _is_shifted(self) -> pl.Expr:
        meaning, layout, minutes = self.meaning, self.meaning.layout, pl.col("minutes")
        role = "clock" if "clock" in layout.positions else "start"
        is_utc = any(text.upper().endswith(("Z", "+00:00", "UTC")) for text in layout.sample(role)[:1])
        own = "UTC" if is_utc else meaning.zones[role].value
        runs_backwards = pl.col("first") - pl.col("last") > timedelta(hours=_FEWEST_HOURS - 2)

        def like(marks: str, zone: str) -> pl.Expr:
            begins, ends = (minutes, pl.lit(0)) if marks == "end" else (pl.lit(0), _DAY_MINUTES - minutes)
            clocks = (on_the_clock(pl.col(edge), zone) for edge in ("first", "last"))
            first, last = (clock.dt.hour().cast(pl.Int32) * 60 + clock.dt.minute() for clock in clocks)
            return (first == begins) & (last == ends) | runs_backwards & (last == begins) & (first == ends)

        # A file in UTC may cover Madrid's days or its own.
        marks, zones = meaning.marks.value, {own, TIME_ZONE}
        others = (like("start" if marks == "end" else "end", zone) for zone in zones)
        return pl.any_horizontal(others) & ~pl.any_horizontal(like(marks, zone) for zone in zones)


def with_long_day_checked(
    batches: Iterable[pl.DataFrame], layout: Layout, report: Report
) -> Iterator[pl.DataFrame]:
    """Holds back the day of 25 hours until the file shows whether it has both hours from 02:00."""
    held, is_long = [], is_change_of_clocks(pl.col("date"), 10)
    is_checked = layout.table.name in _DENSE_TABLES and layout.settings.missing_repeated_hour == "doubt"
    for rows in batches:
        if is_checked and len(long_day := rows.filter(is_long)):
            held.append(long_day)
            rows = rows.filter(~is_long)
        yield rows
    if held:
        yield _long_day(pl.concat(held), layout, Report() if report.faults else report)


def _long_day(rows: pl.DataFrame, layout: Layout, report: Report) -> pl.DataFrame:
    series = [*_series(layout, rows), "date"]
    hour = (pl.col("period") - 1) * pl.col("minutes") // 60 + 1
    is_cut = (hour.n_unique().over(series) == 24) & (hour.max().over(series) == 24)
    if not layout.has_times_of_day and len(cut := rows.filter(is_cut)):
        problem = Message(
            "{day} has 25 hours, since 02:00 comes twice, but the file numbers 24: every hour after the "
            "third may be misplaced. Number the hours as they elapse, from 1 to 25; or, if only the last one "
            "is missing, {paste}",
            day=cut["date"][0],
            paste=layout.paste(missing_repeated_hour="accept"),
        )
        report.refuse(layout.fault(problem, cut["source_row"][-1]))
    has = {number: (hour == number).any().over(series) for number in (2, 3, 4, 5)}
    is_lone = hour.is_between(3, 4) & has[2] & has[5] & (has[3] != has[4])
    if not layout.has_times_of_day or (lone := rows.filter(is_lone)).is_empty():
        return rows
    day, row = lone["date"][0], lone["source_row"][0]
    message = Message(
        "{day} has the hour from 02:00 twice, but the file gives it once, and that figure may be the sum of "
        "both. It was left out, so neither hour has one. Give both hours; or, if it is that of one hour, set "
        "{setting}",
        day=day,
        setting=setting("missing_repeated_hour", "accept"),
    )
    report.note("warning", "repeated_hour_given_once", layout.grid.name, message, row, delivery_date=day)
    return rows.filter(~is_lone)


def _series(layout: Layout, rows: pl.DataFrame) -> list[str]:
    names = dict.fromkeys([*layout.table.key, "minutes"])
    return [name for name in names if name in rows.columns and name not in ("date", "period")]
