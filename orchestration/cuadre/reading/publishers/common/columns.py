"""Parses and checks whole columns of the large formats, which have a value per unit and period."""

import re
from collections.abc import Sequence

import polars as pl

from cuadre.core.tables import DECIMAL_DIGITS, Column
from cuadre.errors import SCREENFUL
from cuadre.messages import Message
from cuadre.reading.cells.numbers import NumberReader, decimal_mark
from cuadre.reading.files.model import SourceFile
from cuadre.reading.files.text import head_text
from cuadre.reading.grids.delimited import separator_of
from cuadre.reading.grids.words import NUMERIC_CELL
from cuadre.reading.publishers.common.file_log import GET_IT_AGAIN, FileLog, spans
from cuadre.reading.publishers.common.text import PADDING, text_rows, whole_text
from cuadre.reading.publishers.common.values import PERIOD_SCHEMA, QUANTITY_PLACES, ROUND_THEM

_ENERGY = pl.Decimal(DECIMAL_DIGITS, QUANTITY_PLACES)
_ROWS_NAMED = 20


def text_grid(source: SourceFile, log: FileLog) -> pl.DataFrame:
    """The rows that hold anything, as trimmed text in columns `0`, `1`… and `source_row`."""
    text = whole_text(source, log)
    if '"' in text or text.startswith("sep="):
        numbers, cells = zip(*text_rows(source, log), strict=True)
        lines = pl.DataFrame({"cells": list(cells), "source_row": numbers})
    else:
        lines = pl.DataFrame({"cells": text.split("\n")}).select(
            pl.col("cells").str.split(separator_of(head_text(source.head))),
            source_row=pl.int_range(1, pl.len() + 1),
        )
    width = lines.select(pl.col("cells").list.len().max()).item()
    columns = {str(index): pl.col("cells").list.get(index, null_on_oob=True) for index in range(width)}
    return tidy_grid(lines.select("source_row", **columns))


def tidy_grid(grid: pl.DataFrame) -> pl.DataFrame:
    cells = pl.exclude("source_row")
    grid = grid.with_columns(cells.str.strip_chars(PADDING).fill_null(""))
    return grid.filter(pl.any_horizontal(cells != ""))


def fault_rows(
    log: FileLog,
    rows: pl.DataFrame,
    is_bad: pl.Expr,
    column: str,
    problem: Message,
    remedy: Message | None = GET_IT_AGAIN,
) -> None:
    bad = rows.filter(is_bad)
    for row in bad.head(SCREENFUL).iter_rows(named=True):
        # A sheet's row has a cell for each period.
        place = column
        if column != "period" and isinstance(row.get("period"), int):
            place = Message("{column} of period {period}", column=column, period=row["period"])
        typed = row.get(_as_typed(column), row[column])
        value = "" if typed is None else str(typed).removeprefix(NUMERIC_CELL)
        log.fault(problem, row["source_row"], place, value, remedy)
    log.unlisted += max(0, bad.height - SCREENFUL)


def _as_typed(column: str) -> str:
    """The column that keeps a number's text, for a later refusal to quote."""
    return f"{column}_as_typed"


def as_decimals(
    log: FileLog, rows: pl.DataFrame, places: dict[str, int], usual_mark: str | None, optional: bool = False
) -> pl.DataFrame:
    """Types the columns of text in `places`, and raises every fault seen so far."""
    texts = [rows[name] for name in places]
    numbers = NumberReader(
        lambda: log.file_settings.decimal_mark or decimal_mark([texts], usual_mark),
        rounds=log.file_settings.surplus_decimals == "round",
    )
    typed: dict[str, pl.Series] = {}
    for name, cells in zip(places, texts, strict=True):
        parsed = numbers.parse(cells, Column(name, "decimal", "", places=places[name]))
        for problem in sorted(set(parsed.problems.values())):
            bad = [text for text, cause in parsed.problems.items() if cause == problem]
            remedy = None if re.search("[;.] ", problem) else GET_IT_AGAIN
            fault_rows(log, rows, pl.col(name).is_in(bad), name, problem, remedy)
        if not optional and not parsed.problems:
            fault_rows(log, rows, pl.lit(parsed.values.is_null()), name, Message("expected a number"))
        typed |= {name: parsed.values, _as_typed(name): cells}
    log.raise_faults()
    if numbers.has_rounded:
        log.note("warning", "decimals_rounded", Message("Surplus decimals are rounded."))
    return rows.with_columns(**typed)


def as_energy(log: FileLog, rows: pl.DataFrame, column: str, is_power: pl.Expr | bool = True) -> pl.DataFrame:
    """Replaces `column` with `energy_mwh`. A power held for a quarter-hour is a quarter of the energy."""
    # Two more places hold any quarter exactly.
    wide = pl.col(column).cast(pl.Decimal(DECIMAL_DIGITS + 2, QUANTITY_PLACES + 2))
    energy = pl.when((pl.col("minutes") == 15) & is_power).then(wide / 4).otherwise(wide)
    rounded = energy.round(QUANTITY_PLACES, mode="half_away_from_zero")
    if log.file_settings.surplus_decimals == "refuse":
        problem = Message(
            "as the energy of a quarter-hour, this power has more than {quantity_places} decimals",
            quantity_places=QUANTITY_PLACES,
        )
        fault_rows(log, rows, energy != rounded, column, problem, ROUND_THEM)
    elif (first_row := rows.filter(energy != rounded)["source_row"].min()) is not None:
        message = Message("Energies worked out from powers are rounded.")
        log.note("warning", "decimals_rounded", message, source_row=first_row)
    log.raise_faults()
    rows = rows.with_columns(energy_mwh=rounded.cast(_ENERGY)).drop(column)
    return rows.rename({_as_typed(column): _as_typed("energy_mwh")}, strict=False)


def sum_shared_keys(
    log: FileLog, rows: pl.DataFrame, key: Sequence[str], told_apart_by: Message, column: str = "energy_mwh"
) -> pl.DataFrame:
    """Adds up the quantity of one day's rows that the table cannot tell apart, and says which they were."""
    key = (*key, *PERIOD_SCHEMA)
    summed = rows.group_by(key, maintain_order=True).agg(pl.sum(column).cast(_ENERGY), pl.min("source_row"))
    if summed.height < rows.height:
        shared = rows.filter(pl.len().over(key) > 1)
        source_rows = shared["source_row"].unique().sort().to_list()
        named: str = spans(source_rows[:_ROWS_NAMED])
        if len(source_rows) > _ROWS_NAMED:
            named = Message("{items} and {count:,} more", items=named, count=len(source_rows) - _ROWS_NAMED)
        message = Message(
            "Rows {rows} differ only by {told_apart_by}, so the figures of each unit and period are added "
            "up, under the first row's number.",
            rows=named,
            told_apart_by=told_apart_by,
        )
        log.note(
            "info", "rows_summed", message, delivery_date=rows.item(0, "date"), source_row=source_rows[0]
        )
    return summed
