"""Checks and tidies the small tables whose rules need all their rows at once."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial

import polars as pl

from cuadre.messages import Message
from cuadre.reading.files.report import Report, Row
from cuadre.reading.storing.keys import other_place
from cuadre.reading.tables.resolution import QUARTER_HOURLY_MARKET_FROM

# Shares are rounded, so those of six equal owners add up to 100.02.
_WHOLE_PERCENT = Decimal("100.05")
_OVERLAP = Message(
    "{source_file_other}, row {source_row_other} also holds for {unit} on that day; give it an earlier "
    "valid_to, or give each owner's row its share"
)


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


def _check_percentages(column: str, rows: pl.DataFrame, report: Report) -> pl.DataFrame:
    """A spreadsheet shows 25% and stores 0.25. No real file of shares or losses stays below 1% throughout."""
    size = pl.col(column).abs()
    is_fraction = (size.max().over("source_file") <= 1) & size.is_between(0, 1, closed="none")
    problem = Message(
        "looks like a fraction, but this column is in percent; write 25 for 25%, as a plain number"
    )
    fractions = rows.filter(is_fraction).unique("source_file", keep="first", maintain_order=True)
    report.refuse_each(fractions, problem, column)
    return rows


def _check_validity(units: pl.DataFrame, report: Report) -> pl.DataFrame:
    """A unit has one row on any day, unless each is of one owner and gives its share."""
    rows = units.with_columns(
        pl.col("share").fill_null(100),
        first=pl.col("valid_from").fill_null(date.min),
        last=pl.col("valid_to").fill_null(date.max),
    )
    rows = rows.sort("unit", "first", "source_file", "source_row").with_row_index()
    pairs = rows.join(rows, "unit", suffix="_other", maintain_order="left").filter(
        pl.col("index_other") < pl.col("index"), pl.col("first") <= pl.col("last_other")
    )
    is_same = {name: pl.col(name).eq_missing(pl.col(f"{name}_other")) for name in ("participant", "brp")}
    are_owners = (pl.max_horizontal("share", "share_other") < 100) & ~pl.all_horizontal(is_same.values())
    overlapping = pairs.filter(~are_owners).unique("index", keep="last", maintain_order=True)
    report.refuse_each(overlapping, _OVERLAP, "valid_from")
    owners = pairs.filter(are_owners).with_columns(
        total=pl.col("share") + pl.sum("share_other").over("index")
    )
    excessive = owners.filter(pl.col("total") > _WHOLE_PERCENT).unique("index", maintain_order=True)
    report.refuse_each(excessive, _excess, "share")
    for name in ("kind", "zone"):
        unlike = owners.filter(pl.col(name).ne_missing(pl.col(f"{name}_other")))
        report.refuse_each(unlike, partial(_unlike, name), name)
    return _check_percentages("share", units, report)


def _unlike(column: str, row: Row) -> Message:
    other = row[f"{column}_other"] or Message("nothing")
    return Message(
        "{place} gives {other} for {unit}; give its owners the same {column}",
        place=other_place(row),
        other=other,
        unit=row["unit"],
        column=column,
    )


def _excess(row: Row) -> Message:
    return Message(
        "with {place}, the shares of {unit} add up to {total:f}%; expected at most 100",
        place=other_place(row),
        unit=row["unit"],
        total=row["total"].normalize(),
    )


WHOLE_TABLE_STEPS: dict[str, Callable[[pl.DataFrame, Report], pl.DataFrame]] = {
    "prices": _hourly_where_the_market_was,
    "units": _check_validity,
    "loss_coefficients": partial(_check_percentages, "percent"),
}
