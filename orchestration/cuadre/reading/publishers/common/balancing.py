"""Collects the prices of balancing services, and keeps those of the most settled source."""

from collections.abc import Iterable, Iterator
from datetime import date
from enum import IntEnum

import polars as pl

from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.joining import Joining, pieces_by_file, with_origin
from cuadre.reading.publishers.common.markets import BALANCING_QUARTERS_FROM, IMBALANCE_QUARTERS_FROM
from cuadre.reading.publishers.common.quotes import hourly_refusal, quotes_by_day, without_merged_hour
from cuadre.reading.publishers.common.values import Value, table_frame

BALANCING_PRICES = "balancing_prices"
_COLUMNS = ("product", "direction", "date", "period", "minutes", "price", "source_row")
_VERSIONS_IN_A_PRECEDENCE = 10**17


class Precedence(IntEnum):
    """How settled a source's prices are, from the least."""

    ENTSOE = 1
    PROVISIONAL_INDICATOR = 2
    I90 = 3
    SETTLED_INDICATOR = 4
    SETTLEMENT_ZIP = 5


def quarters_from(product: str) -> date:
    return IMBALANCE_QUARTERS_FROM if product == "imbalance" else BALANCING_QUARTERS_FROM


def balancing_piece(
    log: FileLog,
    product: str,
    direction: str | None,
    quotes: Iterable[Value],
    precedence: Precedence,
    version: int = 0,
) -> Piece:
    """`version` ranks the sources of one precedence."""
    rows = []
    for day, by_minutes in quotes_by_day(log, quotes).items():
        minutes, prices = _in_own_periods(log, day, by_minutes[60], by_minutes[15], product)
        prices = without_merged_hour(log, day, minutes, prices)
        if product == "imbalance":
            # The other products have no price in a period in which nothing was activated.
            then = "It has no imbalance price unless another file gives one."
            log.note_absent_periods(day, minutes, prices, then)
        rows += [
            (product, direction, day, n, minutes, quote.figure, quote.row) for n, quote in prices.items()
        ]
    return Piece(
        BALANCING_PRICES,
        log.name,
        table_frame(BALANCING_PRICES, _COLUMNS, rows),
        family=f"{BALANCING_PRICES} {product} {direction} {precedence} {log.name}",
        version=precedence * _VERSIONS_IN_A_PRECEDENCE + version,
        part=BALANCING_PRICES,
    )


def _in_own_periods(
    log: FileLog, day: date, hours: dict[int, Value], quarters: dict[int, Value], product: str
) -> tuple[int, dict[int, Value]]:
    if day >= quarters_from(product):
        if not quarters:
            raise hourly_refusal(log, hours)
        return 15, quarters
    # Some sources repeat an hour's price in its four quarters.
    for quarter, quote in quarters.items():
        first = hours.setdefault((quarter + 3) // 4, quote)
        if first.figure != quote.figure:
            message = f"{day} was settled by the hour, but the file's prices change within an hour."
            log.note("warning", "not_read", f"{message} They are not read.", delivery_date=day)
            return 60, {}
    return 60, hours


def join_balancing_prices(joining: Joining) -> Iterator[Piece]:
    if not (pieces := joining.pieces(BALANCING_PRICES)):
        return
    period = ("product", "direction", "date", "period")
    rows = pl.concat(map(with_origin, pieces)).sort("version", "source_file", descending=[True, False])
    rows = rows.with_columns(
        is_best=pl.col("version") == pl.max("version").over(period),
        is_changed=pl.col("price") != pl.first("price").over(period),
        best_file=pl.first("source_file").over(period),
    )
    changed = rows.filter(~pl.col("is_best"), "is_changed").group_by("source_file", maintain_order=True)
    for name, best_file, count in changed.agg(pl.first("best_file"), pl.len()).rows():
        message = f"{count:,} of its prices give way to other prices from a more settled source, {best_file}."
        joining.log_of(name).note("info", "file_superseded", message)
    yield from pieces_by_file(BALANCING_PRICES, rows.filter("is_best").select(*_COLUMNS, "source_file"))
