"""Adds up the readings of metering points into their units' meters, by the steps of sql/meters."""

import duckdb
import polars as pl

from cuadre.core.resources import SQL_DIR
from cuadre.core.sqltext import OFFLINE, literal, read_parquet
from cuadre.messages import Message, plural
from cuadre.reading.files.report import Row, listed
from cuadre.reading.storing.store import TableStore

_NAMED_POINTS = 10
# By the `fault` of 3_faults.sql, whose columns fill them.
_FAULTS = {
    "day_unlisted": Message(
        "this point has a reading on {date}, and none of its rows in metering_points holds that day. "
        "Correct valid_from or valid_to"
    ),
    "unlisted": Message(
        "this point belongs to no unit. Give it a row in metering_points, with the columns point and unit"
    ),
    "restated": Message(
        "this row gives the point to {unit}, and metering_points gives it to {other_unit}. Correct one of "
        "them"
    ),
    "doubled": Message(
        "this CIL and its CUPS, {cups}, both deliver energy to one unit, so it would count twice. Keep the "
        "readings of one of them, and its row in metering_points"
    ),
    "overlapping": Message(
        "this row gives the point to {unit}, and {other_file}, row {other_row} gives it to {other_unit} on "
        "the same days. Give each of its spans one row in metering_points, with valid_from and valid_to"
    ),
}


def add_up_points(readings: TableStore, points: TableStore, meters: TableStore) -> None:
    """Finishes `readings`. It leaves in `points` the rows that hold, and adds the sums to `meters`."""
    readings.finish()
    meters.facts.months = sorted({*meters.facts.months, *readings.facts.months})
    draft, report = readings.draft, readings.report
    if report.faults or not readings.source_files:  # A refused file would leave points absent or unmapped.
        return
    config = {**OFFLINE, "memory_limit": "1GB", "temp_directory": str(draft.temp_dir("points"))}
    with duckdb.connect(config=config) as connection:
        is_published = pl.col("source_file").is_in(points.facts.published_files)
        listed_points = points.rows_so_far().with_columns(is_published=is_published)
        connection.register("listed_points", listed_points.collect())
        connection.execute(f"""
            set enable_progress_bar = false;
            set variable first_day = {literal(draft.month.first_day)}::date;
            create view readings as from {read_parquet(readings.files())}
        """)

        def step(name: str) -> pl.DataFrame:
            sql = (SQL_DIR / "meters" / f"{name}.sql").read_text(encoding="utf-8")
            return pl.DataFrame(connection.sql(sql).pl())

        points.clear()
        points.add("", step("1_points"))
        sums = step("2_sums")
        report.refuse_each(step("3_faults"), _refusal, column="point")
        if not report.faults:
            meters.add("", sums)
            for row in step("4_absent_points").iter_rows(named=True):
                place = {name: row[name] for name in ("unit", "delivery_date", "period")}
                report.note(
                    "warning",
                    "meter_point_absent",
                    row["source_file"],
                    _absence(row),
                    row["source_row"],
                    **place,
                )


def _refusal(row: Row) -> Message:
    return Message(_FAULTS[row["fault"]].template, **row)


def _absence(row: Row) -> Message:
    return plural(
        "the meter of {unit} is missing in {count:,} period, because not all its points have a valid "
        "reading. ",
        "the meter of {unit} is missing in {count:,} periods, because not all its points have a valid "
        "reading. ",
        count=row["period_count"],
        unit=row["unit"],
    ) + Message(
        "The first is period {period} of {day}, which lacks {points}. Add the readings, or give the days of "
        "each point in valid_from and valid_to of metering_points",
        period=row["period"],
        day=row["delivery_date"],
        points=listed(row["points"], _NAMED_POINTS),
    )
