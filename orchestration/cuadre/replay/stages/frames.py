"""Polars helpers of the replays: decimals as exact integers, valid offers, and days in batches."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

import polars as pl

from cuadre.core.draft import DraftRun

BATCH_ROWS = 350_000
HOUR_START = pl.col("start_utc").dt.truncate("1h")
SOURCE_COLUMNS = ("source_file", "source_row")


def as_integer(column: str) -> pl.Expr:
    """A decimal column counted in its last place: kW, kWh or cents."""
    return pl.col(column).to_physical().cast(pl.Int64)


def thousandths(column: str) -> pl.Expr:
    return pl.col(column).cast(pl.Decimal(18, 0)) * Decimal("0.001")


def euros(column: str) -> pl.Expr:
    return pl.col(column).cast(pl.Decimal(18, 0)) * Decimal("0.01")


def quarter_share(kwh: pl.Expr) -> pl.Expr:
    """A quarter of an hour's energy, ties away from zero."""
    return (kwh.abs() + 2) // 4 * kwh.sign()


def valid_offers(draft: DraftRun, table: str) -> pl.LazyFrame:
    return draft.scan_result(f"judged_{table}").filter(pl.col("status") == "valid")


def offers_in_scope(draft: DraftRun, table: str) -> pl.LazyFrame:
    """The valid offers. A publisher's file also holds rivals', whose assignments one party need not have."""
    offers = valid_offers(draft, table)
    if draft.settings.scope == "system":
        return offers
    return offers.join(draft.scan_input("units").select("unit"), on="unit", how="semi")


def days_of(frame: pl.LazyFrame) -> set[date]:
    return set(frame.select("date").unique().collect(engine="streaming")["date"])


def on_days(frame: pl.LazyFrame, days: Sequence[date]) -> pl.LazyFrame:
    """From the first to the last of `days`: a range lets the scan skip the rest of a file."""
    return frame.filter(pl.col("date").is_between(min(days), max(days)))


def for_day_ahead(frame: pl.LazyFrame) -> pl.LazyFrame:
    return frame.filter(pl.col("process").fill_null("day_ahead") == "day_ahead")


def batches(rows_by_day: Iterable[tuple[date, int]]) -> Iterator[list[date]]:
    """Days in order, few enough at a time to bound memory, and enough to spread the cost of each query."""
    days: list[date] = []
    rows = 0
    for day, count in sorted(rows_by_day):
        if days and rows + count > BATCH_ROWS:
            yield days
            days, rows = [], 0
        days.append(day)
        rows += count
    if days:
        yield days


def write_batches(draft: DraftRun, name: str, schema: pl.Schema, parts: Iterable[pl.LazyFrame]) -> None:
    """Stores a result of which only one batch at a time is in memory."""
    folder = draft.temp_dir(name)
    written = [pl.LazyFrame(schema=schema)]
    for number, part in enumerate(parts):
        path = folder / f"{number}.parquet"
        typed = part.select(pl.col(column).cast(dtype) for column, dtype in schema.items())
        typed.sink_parquet(path, compression="lz4", statistics=False)
        written.append(pl.scan_parquet(path, glob=False, hive_partitioning=False))
    draft.write_result(name, pl.concat(written))
