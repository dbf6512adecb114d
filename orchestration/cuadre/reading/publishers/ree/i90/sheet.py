"""Unpivots an I90 sheet, from a column per period to a row per value."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import polars as pl

from cuadre.core.periods import periods_in_day
from cuadre.findings import Severity
from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_number
from cuadre.reading.files.report import expected_one_of
from cuadre.reading.grids.words import NUMERIC_CELL, plain_words
from cuadre.reading.publishers.common.columns import as_decimals, fault_rows
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.values import QUANTITY_PLACES
from cuadre.reading.publishers.ree.i90.header import UNIT, Header

_NOT_APPLICABLE = ("", "n a", "no aplica")


@dataclass(frozen=True)
class Sheet:
    log: FileLog
    header: Header
    body: pl.DataFrame
    day: date
    minutes: int
    periods: dict[int, int]
    usual_mark: str | None

    @classmethod
    def of(cls, log: FileLog, header: Header, body: pl.DataFrame, usual_mark: str | None) -> "Sheet":
        day = header.day(log)
        minutes, periods = header.periods(log, day)
        last = periods_in_day(day, minutes)
        kept = {column: period for column, period in periods.items() if period <= last}
        sheet = cls(log, header, body, day, minutes, kept, usual_mark)
        sheet._refuse_stray_values(set(periods) - set(kept), min(periods))
        return sheet

    def note_absent_periods(self) -> None:
        present = self.periods.values()
        message = Message("It has no column.")
        self.log.note_absent_periods(self.day, self.minutes, present, message, reads_as_none=True)

    def note(self, severity: Severity, check_id: str, message: Message, **place: Any) -> None:
        self.log.note(severity, check_id, message, delivery_date=self.day, **place)

    def has(self, key: str) -> bool:
        return key in self.header.keys

    def text(self, key: str) -> pl.Expr:
        """A key column that every row fills."""
        if not self.has(key):
            raise self.log.fault(Message("expected a column {name!r}", name=key.capitalize()))
        self._fault(key, self._cell(key) == "", Message("expected a value"))
        return self._cell(key)

    def choice(self, key: str, meanings: Mapping[str, str], optional: bool = False) -> pl.Expr:
        if optional and not self.has(key):
            return pl.lit(None, pl.String)
        cell = self._cell(key) if optional else self.text(key)
        known = (dict.fromkeys(_NOT_APPLICABLE) if optional else {}) | dict(meanings)
        words = {word: plain_words(word) for word in self.body.select(cell.unique()).to_series()}
        unknown = [word for word, plain in words.items() if word and plain not in known]
        self._fault(key, cell.is_in(unknown), expected_one_of(*meanings))
        meaning_of = {word: known.get(plain) for word, plain in words.items()}
        return cell.replace_strict(meaning_of, return_dtype=pl.String)

    def optional_text(self, key: str) -> pl.Expr:
        cell = self._cell(key) if self.has(key) else pl.lit("")
        return pl.when(~cell.str.to_lowercase().is_in(["", "n/a", "no aplica"])).then(cell)

    def whole_number(self, key: str) -> pl.Expr:
        value = self.text(key).str.replace("[.,]0+$", "").cast(pl.Int32, strict=False)
        self._fault(key, value.is_null() & (self._cell(key) != ""), Message("expected a whole number"))
        return value

    def values(self, places: dict[str, int], **keys: pl.Expr) -> pl.DataFrame:
        """A row per filled cell. With a second name in `places`, each period has a pair of columns."""
        self.log.raise_faults()
        cells = pl.concat(
            self.body.lazy()
            .select(
                "source_row",
                period=pl.lit(period, pl.Int32),
                **{name: self._column(column + offset) for offset, name in enumerate(places)},
            )
            .filter(pl.any_horizontal(pl.col(*places) != ""))
            for column, period in self.periods.items()
        ).collect()
        cells = as_decimals(self.log, cells, places, self.usual_mark, optional=True)
        cells = cells.filter(pl.any_horizontal(pl.col(*places).is_not_null()))
        return (
            cells.join(self.body.select("source_row", **keys), on="source_row")
            .with_columns(date=pl.lit(self.day), minutes=pl.lit(self.minutes, pl.Int32))
            .sort("source_row", "period")
        )

    def check_totals(self, energies: pl.DataFrame) -> None:
        """A row that does not add up to REE's own total has lost or gained a cell."""
        if not self.has("total"):
            return
        sums = dict(energies.group_by("source_row").agg(pl.sum("energy_mwh")).iter_rows())
        rounding = Decimal(len(self.periods)).scaleb(-QUANTITY_PLACES)
        cells = self.body.select("source_row", total=self._cell("total"), unit=self._cell(UNIT))
        for row, text, unit in cells.iter_rows():
            total, found = parse_number(text), sums.get(row, Decimal(0))
            readings = [total, parse_number(f"{text},0")] if total is not None else []
            if readings and all(value is None or abs(value - found) > rounding for value in readings):
                message = Message(
                    "The row's periods add up to {found} MWh, but its total is {total}.",
                    found=found,
                    total=text,
                )
                self.note("warning", "total_differs", message, unit=unit, source_row=row)

    def _refuse_stray_values(self, surplus: set[int], first: int) -> None:
        last = periods_in_day(self.day, self.minutes)
        problem = Message(
            "{day} has only {last} periods, and this is not one of them", day=self.day, last=last
        )
        for column in sorted(surplus):
            self._fault_column(column, self._column(column).str.contains("[1-9]"), problem)
        pairs = {column + 1 for column in (*self.periods, *surplus)} if self.has("bloque") else set()
        names = self.header.rows[-1]
        for column in range(first, self.body.width - 1):
            is_among_periods = column < max(self.periods, default=0) and plain_words(names[column]) != "total"
            is_named = names[column][:1].isalpha() and self.header.labels is names and not is_among_periods
            if column not in {*self.periods, *surplus, *pairs} and not is_named:
                problem = Message("expected a period above this value")
                self._fault_column(column, self._column(column) != "", problem)
        self.log.raise_faults()

    def _column(self, column: int) -> pl.Expr:
        return pl.col(str(column)) if str(column) in self.body else pl.lit("")

    def _cell(self, key: str) -> pl.Expr:
        return self._column(self.header.keys[key]).str.strip_prefix(NUMERIC_CELL)

    def _fault(self, key: str, is_bad: pl.Expr, problem: Message) -> None:
        self._fault_column(self.header.keys[key], is_bad, problem)

    def _fault_column(self, column: int, is_bad: pl.Expr, problem: Message) -> None:
        name = (
            self.header.labels[column]
            or self.header.rows[-1][column]
            or Message("number {number}", number=column + 1)
        )
        bad = self.body.filter(is_bad).select("source_row", self._column(column).alias(name))
        fault_rows(self.log, bad, pl.lit(True), name, problem)
