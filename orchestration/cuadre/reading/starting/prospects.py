"""What a month's stored tables let Cuadre settle, and what they still lack."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl

from cuadre.core.components import service
from cuadre.core.draft import DraftRun
from cuadre.core.periods import Month, periods_in_day
from cuadre.reading.cells.times import local_days

_LISTED = 6


@dataclass(frozen=True)
class Rows:
    """A table, or those of its rows that have one value in a column."""

    table: str
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        return f"{self.table} ({self.value})" if self.value else self.table


@dataclass(frozen=True)
class Need:
    """One of `rows` is wanted on each day of the service's own rows, or of those that `when` names."""

    rows: tuple[Rows, ...]
    use: str
    when: Rows | None = None
    in_system_scope: bool = True


@dataclass(frozen=True)
class Service:
    """It is settled on its `rows`. If it has a `switch`, the month must also hold one of those."""

    code: str
    rows: tuple[Rows, ...]
    needs: tuple[Need, ...] = ()
    switch: tuple[Rows, ...] = ()
    first_day: date = date.min


def _price(product: str) -> Rows:
    return Rows("balancing_prices", "product", product)


def _energy(kind: str) -> Rows:
    return Rows("other_energy", "kind", kind)


_MEASURES = (Rows("meters"), Rows("telemetry"))
_POSITIONS = (*_MEASURES, Rows("schedules"))
_DELIVERY = (Need((Rows("schedules"),), "to check delivery"), Need(_MEASURES, "to check delivery"))
_NO_MARGINAL = "since a portfolio's own rows give no marginal price"
_TERTIARY_PRICES = Need((Rows("tertiary_prices"),), _NO_MARGINAL, in_system_scope=False)
_OFFER_PRICES = (Rows("constraint_offers"), Rows("redispatch_prices"), Rows("redispatches", "price_eur_mwh"))
_IMBALANCE_PRICES = (_price("imbalance"), Rows("system_balance"))
_CAPACITY, _SHORTFALLS = Rows("secondary_capacity"), Rows("secondary_shortfalls")
_SECONDARY_PRICES = (_price("secondary_energy"), _price("secondary_capacity"))
_SERVICES = (
    Service(
        "constraints",
        (Rows("redispatches"),),
        (Need(_OFFER_PRICES, "to price redispatches at their offer"), *_DELIVERY),
    ),
    Service("tertiary", (Rows("tertiary_activations"),), (*_DELIVERY, _TERTIARY_PRICES)),
    Service(
        "reserve",
        (Rows("reserve_assignments"),),
        (*_DELIVERY, Need((Rows("reserve_prices"),), _NO_MARGINAL, in_system_scope=False)),
    ),
    Service("rr", (_energy("rr"),), (Need((_price("rr"),), "to price RR energy"),), (_price("rr"),)),
    Service(
        "secondary",
        (_energy("secondary"), _CAPACITY, _SHORTFALLS),
        (
            Need(
                (_SECONDARY_PRICES[0], Rows("other_energy", "price_eur_mwh")),
                "to price secondary energy",
                _energy("secondary"),
            ),
            Need(_SECONDARY_PRICES[1:], "to price secondary capacity", _CAPACITY),
        ),
        (*_SECONDARY_PRICES, _CAPACITY, _SHORTFALLS),
    ),
    Service(
        "srad",
        (_energy("srad"), Rows("srad_capacity")),
        tuple(
            Need(n.rows, n.use, _energy("srad"), n.in_system_scope) for n in (*_DELIVERY, _TERTIARY_PRICES)
        ),
    ),
    Service(
        "imbalance",
        _POSITIONS,
        (
            Need((Rows("schedules", "programme", "PHFC"),), "to work out imbalances"),
            Need(_IMBALANCE_PRICES, "to price imbalances", in_system_scope=False),
        ),
        _IMBALANCE_PRICES,
        date(2022, 4, 1),
    ),
    Service(
        "shared_costs",
        _POSITIONS,
        (Need((Rows("shared_costs"),), "to share out the system's costs", in_system_scope=False),),
        (Rows("shared_costs"),),
        date(2024, 12, 1),
    ),
)
SETTLED_TABLES = {rows.table for one in _SERVICES for rows in one.rows if rows not in _POSITIONS}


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
    wanted: dict[tuple[tuple[Rows, ...], str], set[date]] = defaultdict(set)
    for one in (one for one in _SERVICES if one.first_day <= draft.month.first_day):
        name = service(one.code).name
        if one.code in draft.settings.skip_services:
            unswitched.append(f"{name}, which the setting skip_services leaves out")
        elif not (days := stored.days(*one.rows)):
            absent.append(f"{name}: {_either(one.rows)}")
        elif one.switch and one.code not in draft.settings.services and not stored.days(*one.switch):
            unswitched.append(f"{_either(one.switch)}, without which {name} is not settled")
        else:
            needs_positions |= one.rows == _POSITIONS
            settled.append(f"{name}: {day_ranges(days)}")
            for need in one.needs:
                if need.in_system_scope or draft.settings.scope == "portfolio":
                    wanted[need.rows, need.use] |= stored.days(need.when) if need.when else days
    lacking = [*stored.lacking_units(), *stored.lacking_prices()]
    if needs_positions and not glanced.keys() & {rows.table for rows in _POSITIONS}:
        lacking += stored.lacking_measures()
    for (rows, use), days in wanted.items():
        if not any(some.table in glanced for some in rows) and (missing := days - stored.days(*rows)):
            lacking.append(f"{_either(rows)}, {use}: {day_ranges(missing)}")
    return Prospect(draft.month, is_refused, settled, lacking + unswitched, absent)


def day_ranges(days: Iterable[date]) -> str:
    ranges: list[list[date]] = []
    for day in sorted(days):
        if ranges and day - ranges[-1][1] == timedelta(days=1):
            ranges[-1][1] = day
        else:
            ranges.append([day, day])
    return listed([f"{first}..{last}" if first < last else str(first) for first, last in ranges])


def listed(items: list[str], most: int = _LISTED) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def _either(rows: Iterable[Rows]) -> str:
    return " or ".join(f"a price in {some}" if some.column and not some.value else str(some) for some in rows)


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
            yield "the units table"
            return
        in_month = pl.col("date").is_between(self.draft.month.first_day, self.draft.month.last_day)
        named = pl.concat(
            self.draft.scan_input(table).filter(in_month).select("unit") for table in SETTLED_TABLES
        )
        if unknown := set(named.unique().collect()["unit"]).difference(*units):
            yield f"a row in units for {listed(sorted(unknown))}"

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
            (("generation", "pumping", "storage", "auxiliary"), "their BRP's imbalance is a gap"),
            (("demand",), "their measure is an estimate"),
        ):
            if (rows := days.filter(pl.col("kind").is_in(kinds))).height:
                units, when = listed(sorted(set(rows["unit"]))), day_ranges(set(rows["date"]))
                yield f"meters or telemetry of {units}, without which {outcome}: {when}"
        tariffs = (
            meters.drop_nulls("tariff")
            .join(self.draft.scan_input("units").filter(kind="demand"), "unit", how="semi")
            .join(self.draft.scan_input("operator_meters"), key, how="anti")
            .join(self.draft.scan_input("loss_coefficients"), ["tariff", "date"], how="anti")
        )
        if (rows := tariffs.select("tariff", "date").unique().collect()).height:
            names = listed(sorted(set(rows["tariff"])))
            yield f"loss_coefficients of {names}, to raise meters to busbars: {day_ranges(set(rows['date']))}"

    def lacking_prices(self) -> Iterator[str]:
        prices = self.draft.scan_input("prices").filter(market="day_ahead")
        minutes = dict(prices.group_by("date").agg(pl.col("minutes").sum()).collect().iter_rows())
        month = self.draft.month
        for days, use in (
            (month.days, ""),
            (month.shifted(-1).days, ", for last month's mean if a price is negative"),
        ):
            if unpriced := [day for day in days if minutes.get(day, 0) < 15 * periods_in_day(day, 15)]:
                yield f"day-ahead prices{use}: {day_ranges(unpriced)}"

    def _telemetry_days(self) -> pl.DataFrame:
        if not self.draft.input_paths("telemetry_quarters"):  # A refused file keeps it from being integrated.
            return pl.DataFrame(schema={"unit": pl.String, "date": pl.Date})
        measured = self.draft.scan_input("telemetry_quarters").drop_nulls("energy_mwh")
        hours = measured.select("unit", pl.col("start_utc").dt.truncate("1h")).unique().collect()
        return hours.select("unit", date=local_days(hours["start_utc"])).unique()

    def _days(self, rows: Rows) -> Iterable[date]:
        if rows.table == "telemetry":
            return self._telemetry_days()["date"].unique()
        found = self.draft.scan_input(rows.table)
        if rows.column:
            found = found.filter(
                pl.col(rows.column) == rows.value if rows.value else pl.col(rows.column).is_not_null()
            )
        return found.select("date").unique().collect().to_series()
