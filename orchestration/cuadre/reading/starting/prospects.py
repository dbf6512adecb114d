"""What a month's stored tables let Cuadre settle, and what they still lack."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month, periods_in_day
from cuadre.core.services import Rows, services
from cuadre.messages import Message, _, either
from cuadre.reading.cells.times import local_days
from cuadre.reading.files.report import listed, ranges
from cuadre.reading.storing.switches import has_rules, is_switched_on, scan_rows

# Every unit has these, whether or not the operator assigned it anything.
_POSITIONS = {"meters", "telemetry", "schedules"}
SETTLED_TABLES = {rows.table for one in services().values() for rows in one.settles} - _POSITIONS


@dataclass(frozen=True)
class Prospect:
    """`absent` has the services of which the month has no row, each with the tables that it is settled on."""

    month: Month
    is_refused: bool
    settled: list[str]
    lacking: list[str]
    absent: list[str]


def prospect_of(draft: DraftRun, glanced: Mapping[str, set[date]], is_refused: bool) -> Prospect:
    """`glanced` has the days seen in each table that is too large to read. Those are never found lacking."""
    stored = _Stored(draft, glanced)
    settled, absent, unswitched = [], [], []
    needs_positions = False
    wanted: dict[tuple[tuple[Rows, ...], Message], set[date]] = defaultdict(set)
    for one in (one for one in services().values() if has_rules(draft, one)):
        if one.code in draft.settings.skip_services:
            unswitched.append(_("{service}, which the setting skip_services leaves out", service=one.title))
        elif not (days := stored.days(*one.settles)):
            absent.append(f"{one.title}: {_either(one.settles)}")
        elif not (is_switched_on(draft, one) or any(rows.table in glanced for rows in one.switched_on_by)):
            unswitched.append(
                _(
                    "{tables}, without which {service} is not settled",
                    tables=_either(one.switched_on_by),
                    service=one.title,
                )
            )
        else:
            needs_positions |= any(rows.table in _POSITIONS for rows in one.settles)
            settled.append(f"{one.title}: {day_ranges(days)}")
            for need in one.needs:
                if need.scope in ("", draft.settings.scope):
                    wanted[need.any_of, need.purpose] |= stored.days(*need.on_days_of)
    lacking = [*stored.lacking_units(), *stored.lacking_prices()]
    if needs_positions and not glanced.keys() & _POSITIONS:
        lacking += stored.lacking_measures()
    for (rows, use), days in wanted.items():
        if not any(some.table in glanced for some in rows) and (missing := days - stored.days(*rows)):
            lacking.append(f"{_either(rows)}, {use.translated()}: {day_ranges(missing)}")
    return Prospect(draft.month, is_refused, settled, lacking + unswitched, absent)


def day_ranges(days: Iterable[date]) -> str:
    return listed(ranges(days, "..", date.toordinal)).translated()


def _either(rows: Iterable[Rows]) -> str:
    return either([some.label for some in rows]).translated()


@dataclass(frozen=True)
class _Stored:
    draft: DraftRun
    glanced: Mapping[str, set[date]]

    def days(self, *rows: Rows) -> set[date]:
        """The days of the month that have any of them."""
        found = (day for some in rows for day in (*self._days(some), *self.glanced.get(some.table, ())))
        return set(found).intersection(self.draft.month.days)

    def lacking_units(self) -> Iterator[str]:
        units = self.draft.scan_input("units").select("unit", "zone").collect()
        if units.is_empty():
            yield _("the units table")
            return
        in_month = pl.col("date").is_between(self.draft.month.first_day, self.draft.month.last_day)
        named = pl.concat(
            self.draft.scan_input(table).filter(in_month).select("unit") for table in SETTLED_TABLES
        )
        if unknown := set(named.unique().collect()["unit"]).difference(*units):
            yield _("a row in units for {units}", units=listed(sorted(unknown)))

    def lacking_measures(self) -> Iterator[str]:
        """The units that have a programme on a day with no measure, and the tariffs with no losses."""
        key = ["unit", "date"]
        in_month = pl.col("date") >= self.draft.month.first_day
        meters = self.draft.scan_input("meters").filter(in_month)
        programmed = self.draft.scan_input("schedules").filter(in_month, pl.col("energy_mwh") != 0)
        days = programmed.select(key).unique().join(meters.select(key).unique(), key, how="anti").collect()
        days = days.join(self._telemetry_days(), key, how="anti")
        days = days.join(self.draft.scan_input("units").select("unit", "kind").collect(), "unit")
        for kinds, outcome in (
            (("generation", "pumping", "storage", "auxiliary"), _("their BRP's imbalance is a gap")),
            (("demand",), _("their measure is an estimate")),
        ):
            if (rows := days.filter(pl.col("kind").is_in(kinds))).height:
                units, when = listed(sorted(set(rows["unit"]))), day_ranges(set(rows["date"]))
                yield _(
                    "meters or telemetry of {units}, without which {outcome}: {days}",
                    units=units,
                    outcome=outcome,
                    days=when,
                )
        tariffs = (
            meters.drop_nulls("tariff")
            .join(self.draft.scan_input("units").filter(kind="demand"), "unit", how="semi")
            .join(self.draft.scan_input("operator_meters"), key, how="anti")
            .join(self.draft.scan_input("loss_coefficients"), ["tariff", "date"], how="anti")
        )
        if (rows := tariffs.select("tariff", "date").unique().collect()).height:
            names = listed(sorted(set(rows["tariff"])))
            yield _(
                "loss_coefficients of {tariffs}, to raise meters to busbars: {days}",
                tariffs=names,
                days=day_ranges(set(rows["date"])),
            )

    def lacking_prices(self) -> Iterator[str]:
        prices = self.draft.scan_input("prices").filter(market="day_ahead")
        minutes = dict(prices.group_by("date").agg(pl.col("minutes").sum()).collect().iter_rows())
        month = self.draft.month
        for days, what in (
            (month.days, _("day-ahead prices")),
            (month.shifted(-1).days, _("day-ahead prices, for last month's mean if a price is negative")),
        ):
            if unpriced := [day for day in days if minutes.get(day, 0) < 15 * periods_in_day(day, 15)]:
                yield f"{what}: {day_ranges(unpriced)}"

    def _telemetry_days(self) -> pl.DataFrame:
        if not self.draft.input_paths("telemetry_quarters"):  # A refused file keeps it from being integrated.
            return pl.DataFrame(schema={"unit": pl.String, "date": pl.Date})
        measured = self.draft.scan_input("telemetry_quarters").drop_nulls("energy_mwh")
        hours = measured.select("unit", pl.col("start_utc").dt.truncate("1h")).unique().collect()
        return hours.select("unit", date=local_days(hours["start_utc"])).unique()

    def _days(self, rows: Rows) -> Iterable[date]:
        if rows.table == "telemetry":
            return self._telemetry_days()["date"].unique()
        return scan_rows(self.draft, rows).select("date").unique().collect().to_series()
