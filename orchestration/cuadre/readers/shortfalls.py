"""What a month still lacks, going by what the inspected files hold."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from cuadre.periods import Month, periods_in_day
from cuadre.readers.inspection import Inspection

SETTLED_TABLES = ("redispatches", "tertiary_activations", "reserve_assignments")
_LISTED = 6


def months_covered(inspection: Inspection) -> list[Month]:
    """The months that have something to settle; failing that, the last that any file reaches."""

    def months(*tables: str) -> list[Month]:
        return sorted({Month(day.year, day.month) for day in _days(inspection, *tables)})

    every_table = (holding.table for holding in inspection.holdings.values() if holding.table)
    # Activations come last, since a month's inputs hold the previous month's too.
    settled = months("redispatches", "reserve_assignments") or months("tertiary_activations")
    return settled or months(*every_table)[-1:]


def shortfalls(inspection: Inspection, month: Month) -> Iterator[str]:
    settled_days = {table: _days(inspection, table).intersection(month.days) for table in SETTLED_TABLES}
    active = set().union(*settled_days.values())
    if not active and not any(holding.is_partial for holding in inspection.of_tables(*SETTLED_TABLES)):
        yield f"anything to settle: there is no row of {', '.join(SETTLED_TABLES)}"
    yield from _lacking_units(inspection, month)
    for days, use in (
        (month.days, ""),
        (month.shifted(-1).days, ", for last month's mean if a price is negative"),
    ):
        unpriced = [
            day for day in days if len(inspection.priced_quarters.get(day, ())) < periods_in_day(day, 15)
        ]
        if unpriced:
            yield f"day-ahead prices{use}: {day_ranges(unpriced)}"
    wanted = [
        (
            settled_days["redispatches"],
            ("constraint_offers", "redispatch_prices"),
            "to price redispatches at their offer",
        ),
        (active, ("schedules",), "to check delivery"),
        (active, ("meters", "telemetry"), "to check delivery"),
    ]
    if inspection.settings.scope == "portfolio":
        use = "since a portfolio's own rows give no marginal price"
        wanted.append((settled_days["tertiary_activations"], ("tertiary_prices",), use))
        wanted.append((settled_days["reserve_assignments"], ("reserve_prices",), use))
    for needed, tables, use in wanted:
        is_known = not any(holding.is_partial for holding in inspection.of_tables(*tables))
        if is_known and (lacking := needed - _days(inspection, *tables)):
            yield f"{' or '.join(tables)}, {use}: {day_ranges(lacking)}"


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


def _days(inspection: Inspection, *tables: str) -> set[date]:
    return set().union(*(holding.days for holding in inspection.of_tables(*set(tables))))


def _lacking_units(inspection: Inspection, month: Month) -> Iterator[str]:
    if not (registers := inspection.of_tables("units")):
        yield "the units table"
        return
    in_month = [
        holding for holding in inspection.of_tables(*SETTLED_TABLES) if holding.days.intersection(month.days)
    ]
    known = set().union(*(holding.units for holding in registers))
    if unknown := set().union(*(holding.units for holding in in_month)) - known:
        yield f"a row in units for {listed(sorted(unknown))}"
