"""Settles rows that share a key: repeats count once, and disagreements are refused, naming both places."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import partial

import polars as pl

from cuadre.core.tables import Table
from cuadre.errors import Fault
from cuadre.messages import Message, joined, plural
from cuadre.reading.files.report import Report, Row
from cuadre.reading.files.versions import with_versions
from cuadre.reading.storing.spans import series_columns

# Their upward and downward energies of one period are two rows.
SIGNED_TABLES = ("redispatches", "other_energy")
_PRICES = ("price_eur_mwh", "price")
_HOUR = pl.col("start_utc").dt.truncate("1h")
PLACE = ("source_file", "source_row")
_VERSION_HINT = Message(", or name the later file as the earlier with _v2")


def without_repeats(table: Table, rows: pl.DataFrame, published: list[str], report: Report) -> pl.DataFrame:
    """`rows` hold every row of the series and times that they touch.

    Of two equal rows, that of a `published` file is kept, since only it can prove anything to its publisher.
    """
    series = {f"series_{index}": column for index, column in enumerate(series_columns(table))}
    series["is_downward"] = pl.col("energy_mwh") < 0 if table.name in SIGNED_TABLES else pl.lit(False)
    key = [*series, *(("start_utc", "minutes") if table.has_periods else ())]
    values = [name for name in table.columns if name not in table.key]
    # A row that only leaves optional values out agrees with a fuller one, which is the one kept.
    emptiness = pl.sum_horizontal(0, *(pl.col(name).is_null() for name in values))
    rows = rows.with_columns(**series, emptiness=emptiness, is_own=~pl.col("source_file").is_in(published))
    rows = rows.sort("emptiness", "is_own", *PLACE, maintain_order=True)
    is_meter = "quality" in table.columns
    rows = _without_earlier_versions(rows, key, is_meter)
    kept, pairs = _firsts_and_repeats(rows, key)
    differs = pl.any_horizontal(
        pl.col("source_row").is_null(),  # Never: it only gives a table without values a term.
        *(pl.col(name).is_not_null() & pl.col(name).ne_missing(pl.col(f"{name}_other")) for name in values),
    )
    conflicts = pairs.filter(differs)
    report.refuse_rows(conflicts, partial(_conflict, table, values))
    _check_repeats_in_a_file(table, rows, [*key, *values], report)
    if table.grain == "period" and not is_meter:  # An hourly and a quarter-hourly meter may both exist.
        kept = _without_overlaps(table, kept, list(series), report)
    return kept.select(table.stored_schema.names())


def _firsts_and_repeats(rows: pl.DataFrame, key: list[str]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The first row of each key, and each later row beside that first one."""
    is_first = rows.select(pl.struct(key).is_first_distinct()).to_series()
    firsts, later = rows.filter(is_first), rows.filter(~is_first)
    return firsts, later.join(firsts, key, suffix="_other", nulls_equal=True, maintain_order="left")


def other_place(row: Row) -> Message:
    """That of the other row of a pair."""
    return Message("{file}, row {row}", file=row["source_file_other"], row=row["source_row_other"])


def described(row: Row, columns: Iterable[str]) -> Message:
    return joined(", ", (joined(" ", [name, row[name]]) for name in columns))


def _described_key(table: Table, row: Row) -> Message:
    return described(row, (name for name in table.key if row[name] is not None and name != "minutes"))


def _without_earlier_versions(rows: pl.DataFrame, key: list[str], is_meter: bool) -> pl.DataFrame:
    rows = with_versions(rows)
    if rows["version"].n_unique() < 2:
        return rows
    is_latest = pl.col("version") == pl.col("version").max().over(*key, "stem")
    # A correction may turn a period's only energy from upward to downward.
    unsigned = [name for name in (*key, "stem") if name != "is_downward"]
    has_later = pl.col("version") < pl.col("version").max().over(unsigned)
    is_only = pl.col("is_downward").n_unique().over(*unsigned, "version") == 1
    if is_meter:
        # An hour replaces its quarters, and any quarter its hour. What that leaves with no row is missing.
        hour = [*(name for name in unsigned if name not in ("start_utc", "minutes")), _HOUR]
        of_hours, of_quarters = (pl.col("version").filter(minutes=n).max().over(hour) for n in (60, 15))
        has_later |= (
            pl.col("version") < pl.when(minutes=15).then(of_hours).otherwise(of_quarters)
        ).fill_null(False)
    return rows.filter(is_latest & ~(has_later & is_only))


def _conflict(table: Table, values: list[str], row: Row) -> Fault:
    name = next(name for name in values if row[name] is not None and row[name] != row[f"{name}_other"])
    # A meter keeps Wh, which are shown only where there are some.
    own, other = (re.sub(r"(?<=\.\d{3})000$", "", str(row[name + side])) for side in ("", "_other"))
    given = row[f"{name}_other"]
    shown = Message("nothing") if given is None else Decimal(other) if isinstance(given, Decimal) else other
    problem = Message(
        "{place} gives {other} for the same {key}; keep one of them",
        place=other_place(row),
        other=shown,
        key=_described_key(table, row),
    )
    if row["source_file"] != row["source_file_other"]:
        problem += _VERSION_HINT
    return Fault(row["source_file"], problem, row["source_row"], name, own)


def _check_repeats_in_a_file(table: Table, rows: pl.DataFrame, columns: list[str], report: Report) -> None:
    _, repeats = _firsts_and_repeats(rows, [*columns, "source_file"])
    if table.additive:
        problem = Message(
            "is the same as row {source_row_other}: delete it if it is a slip, or add the two up in one row"
        )
        report.refuse_each(repeats, problem)
        return
    for name, count, row in repeats.group_by("source_file").agg(pl.len(), pl.col("source_row").min()).rows():
        message = plural(
            "{count} repeated row of {table} counts once",
            "{count} repeated rows of {table} count once",
            count=count,
            table=table.name,
        )
        report.note("info", "repeated_rows", name, message, row)


def _without_overlaps(table: Table, rows: pl.DataFrame, series: list[str], report: Report) -> pl.DataFrame:
    """An energy given both by the hour and by the quarter would count twice. A price may be, if it agrees."""
    rows = rows.with_columns(hour=_HOUR)
    hour, is_hourly = [*series, "hour"], pl.col("minutes") == 60
    hours = rows.filter(is_hourly).drop("start_utc")
    pairs = rows.filter(minutes=15).join(
        hours, hour, suffix="_other", nulls_equal=True, maintain_order="left"
    )
    if pairs.is_empty():
        return rows
    values = [name for name in table.columns if name not in table.key]
    if len(values) != 1 or values[0] not in _PRICES:
        report.refuse_each(pairs, partial(_overlap, table))
        return rows
    disagreeing = pairs.filter(pl.col(values[0]) != pl.col(f"{values[0]}_other"))
    report.refuse_rows(disagreeing, partial(_conflict, table, values))
    has_every_quarter = (~is_hourly).sum().over(hour) == 4
    return rows.filter(
        pl.when(is_hourly.any().over(hour)).then(is_hourly != has_every_quarter).otherwise(True)
    )


def _overlap(table: Table, row: Row) -> Message:
    return Message(
        "this quarter-hour ({key}) lies within the hour given in {place}; keep one resolution",
        key=_described_key(table, row),
        place=other_place(row),
    )
