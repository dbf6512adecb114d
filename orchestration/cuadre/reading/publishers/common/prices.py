"""Sorts REE's and ENTSO-E's prices by day, and keeps those that are published, of the most settled source."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from enum import IntEnum

import polars as pl

from cuadre.core.periods import periods_in_day
from cuadre.messages import Message
from cuadre.reading.cells.times import hours_in_days
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.joining import Joining, ranked, with_origin
from cuadre.reading.publishers.common.markets import BALANCING_QUARTERS_FROM, MOST_HOURS, QUARTERS_FROM
from cuadre.reading.publishers.common.values import Value, table_frame

DAY_AHEAD, TERTIARY = "day_ahead", "scheduled"
PRICE_TABLES = ("prices", "tertiary_prices", "balancing_prices")
_TABLE_OF = {DAY_AHEAD: "prices", TERTIARY: "tertiary_prices"}
_SERIES = ("product", "direction")
_COLUMNS = (*_SERIES, "date", "period", "minutes", "price", "source_row")
_VERSIONS_IN_A_PRECEDENCE = 10**17
# Real imbalance prices have been zero for up to seven hours running.
_LEAST_MINUTES_OF_CLOSING_ZEROS = 12 * 60


class Precedence(IntEnum):
    """How settled a source's prices are, from the least. Those of `NONE` must agree with every other's."""

    NONE = 0
    ENTSOE = 1
    PROVISIONAL_INDICATOR = 2
    I90 = 3
    SETTLED_INDICATOR = 4
    SETTLEMENT_ZIP = 5


def quarters_from(product: str) -> date:
    return date.min if product == TERTIARY else QUARTERS_FROM.get(product, BALANCING_QUARTERS_FROM)


def price_piece(
    log: FileLog,
    product: str,
    direction: str | None,
    quotes: Iterable[Value],
    precedence: Precedence = Precedence.NONE,
    version: int = 0,
    document: str = "",
) -> Piece:
    """`version` ranks the sources of one precedence. Of the files of one `document`, only the last counts."""
    days: dict[date, dict[int, dict[int, Value]]] = defaultdict(lambda: defaultdict(dict))
    for quote in quotes:
        _keep(log, days[quote.period.day][quote.period.minutes], quote.period.number, quote)
    log.raise_faults()
    rows = []
    for day, by_minutes in days.items():
        minutes, prices = _in_own_periods(log, product, day, by_minutes[60], by_minutes[15])
        prices = prices if product == TERTIARY else _without_merged_hour(log, day, minutes, prices)
        rows += [(product, direction, day, n, minutes, each.figure, each.row) for n, each in prices.items()]
    frame = table_frame("balancing_prices", _COLUMNS, rows)
    # Each of the three tables has its own names for these.
    frame = frame.with_columns(market="product", kind="product", price_eur_mwh="price")
    table = _TABLE_OF.get(product, "balancing_prices")
    family = f"{product} {direction} {precedence} {document or log.name}"
    return Piece(table, log.name, frame, family, precedence * _VERSIONS_IN_A_PRECEDENCE + version, table)


def _keep(log: FileLog, kept: dict[int, Value], period: int, quote: Value) -> None:
    """Series that overlap count once, and must agree."""
    first, day = kept.setdefault(period, quote), quote.period.day
    if first.figure != quote.figure:
        problem = Message(
            "row {row} gives {price} for the same period, {period} of {day}",
            row=first.row,
            price=first.as_typed,
            period=period,
            day=day,
        )
        log.fault(problem, quote.row, Message("price"), quote.as_typed)


def _in_own_periods(
    log: FileLog, product: str, day: date, hours: dict[int, Value], quarters: dict[int, Value]
) -> tuple[int, dict[int, Value]]:
    if day < quarters_from(product):
        # Some sources repeat an hour's price in its four quarters.
        for quarter, quote in quarters.items():
            if product == DAY_AHEAD:
                _keep(log, hours, (quarter + 3) // 4, quote)
            elif hours.setdefault((quarter + 3) // 4, quote).figure != quote.figure:
                message = Message(
                    "{day} was settled by the hour, but the file's prices change within an hour. They are "
                    "not read.",
                    day=day,
                )
                log.note("warning", "not_read", message, delivery_date=day)
                return 60, {}
        return 60, hours
    if not quarters:
        quote = next(iter(hours.values()))
        problem = Message(
            "this price was set for each quarter-hour on {day}, but the file has hourly values. An hourly "
            "sum or mean is not a price",
            day=day,
        )
        raise log.fault(
            problem, quote.row, Message("price"), quote.as_typed, Message("Download it again by quarter-hour")
        )
    if hours:
        message = Message(
            "The hourly prices of {day} are not read: the market cleared by quarter-hours.", day=day
        )
        log.note("info", "not_read", message, delivery_date=day)
    return 15, quarters


def _without_merged_hour(log: FileLog, day: date, minutes: int, prices: dict[int, Value]) -> dict[int, Value]:
    """On the day that has 02:00 twice, an export may give one value for it: the sum of both hours."""
    per_hour = 60 // minutes
    given = {(period - 1) // per_hour for period in prices}
    if periods_in_day(day, 60) != MOST_HOURS or given & {1, 2, 3, 4} not in ({1, 2, 4}, {1, 3, 4}):
        return prices
    message = Message(
        "{day} has the hour from 02:00 twice, but the file gives it once, and that value may be the sum of "
        "both. Neither hour has a price unless another file gives one.",
        day=day,
    )
    log.note("warning", "repeated_hour_given_once", message, delivery_date=day)
    return {period: quote for period, quote in prices.items() if (period - 1) // per_hour not in (2, 3)}


def with_unpublished(rows: pl.DataFrame) -> pl.DataFrame:
    """Sets `is_unpublished` on the zeros that run for a day, or that end their series and run for half a day.

    The day-ahead market clears a whole day at once, so there only a day of nothing but zeros counts.
    """
    is_zero, is_day_ahead = pl.col("price") == 0, pl.col("product") == DAY_AHEAD
    rows = rows.sort("date", "period", maintain_order=True)
    rows = rows.with_columns(day_minutes=60 * hours_in_days(rows["date"]), is_unpublished=False)
    # A source may come in a file for each day, or in an old and a new download of the same days.
    for source in ("source_file", "version"):
        series = (*_SERIES, source, pl.when(is_day_ahead).then("date"))
        rows = rows.with_columns(run=is_zero.rle_id().over(series))
        is_closing = (pl.col("run") == pl.max("run").over(series)) & ~is_day_ahead
        least = pl.when(is_closing).then(_LEAST_MINUTES_OF_CLOSING_ZEROS).otherwise("day_minutes")
        minutes = pl.struct("date", "period").n_unique() * pl.first("minutes")
        is_long = (minutes >= pl.min("least")).over(*series, "run")
        rows = rows.with_columns(least=least).with_columns(pl.col("is_unpublished") | (is_zero & is_long))
    return rows


def published(joining: Joining, rows: pl.DataFrame) -> pl.DataFrame:
    """Publishers fill with zeros the periods whose price they have not yet worked out."""
    rows = with_unpublished(rows)
    months = rows.filter("is_unpublished").group_by("source_file", *_SERIES, pl.col("date").dt.month_start())
    for (name, *_), zeros in months:
        (day, period), (last_day, last) = (zeros.select("date", "period").row(n) for n in (0, -1))
        message = Message(
            "{count:,} zeros, from period {period} of {day} to period {last} of {last_day}, are read as not "
            "yet published. They are missing unless another file gives them. Download it again later.",
            count=zeros.height,
            period=period,
            day=day,
            last=last,
            last_day=last_day,
        )
        joining.log_of(name).note("warning", "incomplete_day", message, delivery_date=day, period=period)
    return rows.filter(~pl.col("is_unpublished"))


def join_prices(joining: Joining) -> None:
    for table in filter(joining.pieces, PRICE_TABLES):
        rows = published(joining, pl.concat(map(with_origin, joining.pieces(table))))
        period = (*_SERIES, "date", "period", pl.col("version") > 0)
        rows = ranked(rows, pl.col("version"), period)
        is_changed = pl.col("price") != pl.col("price").get(pl.col("version").arg_max()).over(period)
        changed = rows.filter(~pl.col("is_latest"), is_changed).group_by("source_file", maintain_order=True)
        for name, best, count in changed.agg(pl.first("latest_file"), pl.len()).rows():
            message = Message(
                "{count:,} of its prices give way to other prices from a more settled source, {best}.",
                count=count,
                best=best,
            )
            joining.log_of(name).note("info", "file_superseded", message)
        rows = rows.filter("is_latest")
        # The other products have no price in a period in which nothing was activated.
        days = rows.filter(pl.col("product").is_in([DAY_AHEAD, "imbalance"])).group_by(*_SERIES, "date")
        for *_, day, minutes, name, periods in days.agg(pl.first("minutes", "source_file"), "period").rows():
            then = Message("It has no price unless another file gives one.")
            joining.log_of(name).note_absent_periods(day, minutes, periods, then)
        joining.add(table, rows)
