"""What can be settled only with all of a table's rows at hand. These tables are small."""

from collections.abc import Callable
from datetime import date

import polars as pl

from cuadre.core.tables import Table
from cuadre.errors import Fault
from cuadre.reading.files.report import Report
from cuadre.reading.storing.keys import other_place
from cuadre.reading.tables.resolution import QUARTER_HOURLY_MARKET_FROM

Step = Callable[[pl.DataFrame, Report], pl.DataFrame]


def whole_table_step(table: Table) -> Step | None:
    steps: dict[str, Step] = {"prices": _hourly_where_the_market_was, "units": _check_validity}
    return steps.get(table.name)


def _hourly_where_the_market_was(prices: pl.DataFrame, report: Report) -> pl.DataFrame:
    """Some publishers repeat an hour's price four times. Left so, it would split the hourly energies."""
    hour = ["market", "date", "minutes", (pl.col("period") - 1) // 4]
    is_early = (pl.col("market") == "day_ahead") & (pl.col("date") < QUARTER_HOURLY_MARKET_FROM)
    prices = prices.with_columns(
        is_flat=pl.col("price_eur_mwh").n_unique().over(hour) == 1, is_whole=pl.len().over(hour) == 4
    )
    repeats = (
        is_early & (pl.col("minutes") == 15) & pl.col("is_whole") & pl.col("is_flat").all().over(hour[:3])
    )
    hours = prices.filter(repeats & (pl.col("period") % 4 == 1))
    hours = hours.with_columns(period=pl.col("period") // 4 + 1, minutes=pl.lit(60, pl.Int32))
    return pl.concat([prices.filter(~repeats), hours]).drop("is_flat", "is_whole").sort("market", "start_utc")


def _check_validity(units: pl.DataFrame, report: Report) -> pl.DataFrame:
    ordered = units.with_columns(
        first=pl.col("valid_from").fill_null(date.min), last=pl.col("valid_to").fill_null(date.max)
    )
    ordered = ordered.sort("unit", "first")
    ordered = ordered.with_columns(
        pl.col("unit", "last", "source_file", "source_row").shift().name.suffix("_other")
    )
    overlapping = ordered.filter(
        pl.col("unit") == pl.col("unit_other"), pl.col("first") <= pl.col("last_other")
    )
    report.refuse_rows(
        overlapping,
        lambda row: Fault(
            row["source_file"],
            f"{other_place(row)} also holds for {row['unit']} on that day; give it an earlier valid_to",
            row["source_row"],
            "valid_from",
            str(row["valid_from"]),
        ),
    )
    return units
