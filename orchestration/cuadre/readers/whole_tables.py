"""What can be settled only with all of a table's rows at hand. These tables are small."""

from collections.abc import Callable
from datetime import date
from functools import partial

import polars as pl

from cuadre.errors import Fault
from cuadre.readers.keys import other_place
from cuadre.readers.report import Report
from cuadre.readers.resolution import QUARTER_HOURLY_MARKET_FROM
from cuadre.tables import Table

Step = Callable[[pl.DataFrame, Report], pl.DataFrame]


def whole_table_step(table: Table) -> Step | None:
    if table.additive and any(table.columns[name].optional for name in table.key):
        return partial(_note_doubles, table)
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


def _note_doubles(table: Table, rows: pl.DataFrame, report: Report) -> pl.DataFrame:
    """Two files may hold one energy under two keys, because one leaves out a column such as `reason`."""
    if rows["source_file"].n_unique() < 2:
        return rows
    optional = [name for name in table.key if table.columns[name].optional]
    sizes = [name for name in ("energy_mwh", "power_mw", "assigned_mw") if name in table.columns]
    same = [name for name in table.key if name not in optional] + sizes
    pairs = rows.join(rows, same, suffix="_other", nulls_equal=True).filter(
        pl.col("source_file") < pl.col("source_file_other"),
        *((pl.col(name) == pl.col(f"{name}_other")).fill_null(True) for name in optional),
    )
    by_files = pairs.sort("source_row", "source_row_other").group_by("source_file", "source_file_other")
    for row in by_files.agg(pl.len(), pl.col("source_row", "source_row_other").first()).iter_rows(named=True):
        message = (
            f"{row['len']} rows of {table.name} match those of another file but for columns that one leaves "
            f"empty, and both count; the first is row {row['source_row']}, like {other_place(row)}"
        )
        report.note("warning", "possible_double_count", row["source_file"], message, row["source_row"])
    return rows
