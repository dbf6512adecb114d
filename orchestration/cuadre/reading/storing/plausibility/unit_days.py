"""Expands the units table to a row for each day of the month."""

import polars as pl

from cuadre.core.draft import DraftRun


def unit_days(draft: DraftRun) -> pl.DataFrame:
    """One row for each row of `units` and each `date` on which it holds."""
    day = pl.col("date")
    days = pl.LazyFrame({"date": draft.month.days})
    holds = day.is_between(pl.col("valid_from").fill_null(day), pl.col("valid_to").fill_null(day))
    return draft.scan_input("units").join(days, how="cross").filter(holds).collect()
