"""Adds up the readings of metering points into their units' meters, by the steps of sql/meters."""

import duckdb
import polars as pl

from cuadre.core.resources import SQL_DIR
from cuadre.core.sqltext import OFFLINE, literal, read_parquet
from cuadre.reading.storing.store import TableStore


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
        listed = points.rows_so_far().with_columns(is_published=is_published)
        connection.register("listed_points", listed.collect())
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
        report.refuse_each(step("3_faults"), "{problem}", column="point")
        if not report.faults:
            meters.add("", sums)
            for row in step("4_absent_points").iter_rows(named=True):
                report.note("warning", "meter_point_absent", **row)
