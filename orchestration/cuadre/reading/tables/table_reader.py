"""Reads one of Cuadre's own tables, in whatever form it was saved, as batches of its declared columns."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

import polars as pl

from cuadre.core.ahead import made_ahead
from cuadre.core.periods import Month
from cuadre.errors import InputError
from cuadre.messages import Message
from cuadre.reading.files.report import Report
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meaning.interpretation import Meaning
from cuadre.reading.tables.resolution import MOST_HOURS
from cuadre.reading.tables.rows.named_cells import Batch
from cuadre.reading.tables.rows.periods import Periods
from cuadre.reading.tables.rows.plausibility import (
    DateOrder,
    SeriesEdges,
    refuse_hours_of_a_quarterly_market,
    with_long_day_checked,
)
from cuadre.reading.tables.rows.signs import Signs
from cuadre.reading.tables.rows.typed_cells import TypedCells

# Past this many faults a file's trouble is plain, and reading on would only delay the answer.
_ENOUGH_FAULTS = 10_000
# Fewer rows than this are one batch, and not worth a thread.
_FEW_ROWS = 20_000


class TableReader:
    def __init__(self, layout: Layout, month: Month | None = None) -> None:
        self.layout, self.table, self.grid, self.settings = layout, layout.table, layout.grid, layout.settings
        self.month, self.meaning = month, Meaning(layout)
        doubts = [problem for problem, when in self.meaning.doubts.items() if when is None]
        if doubts and any(map(any, layout.first_rows)):
            raise InputError([layout.fault(doubts[0])])
        self.cells = TypedCells(self.meaning)

    @property
    def converts(self) -> bool:
        """Whether the file may be read otherwise than as it stands."""
        signs = Signs(self.meaning)
        is_changed = signs.roles or signs.reversed or self.cells.scaling.roles or self.meaning.doubts
        return bool(is_changed or any(self.meaning.conversions()))

    @property
    def nets_rows(self) -> bool:
        """Whether it adds up a period's row of production and its row of consumption."""
        return Signs(self.meaning).nets_rows

    def batches(self, report: Report) -> Iterator[pl.DataFrame]:
        """The sound rows; the others go to the report. The next batch is read while the caller works."""
        own_report = Report()
        batches = _Pass(self, own_report).batches()
        try:
            yield from batches if self.grid.rough_row_count < _FEW_ROWS else made_ahead(batches)
        finally:
            report.merge(own_report)


class _Pass:
    """One reading of the file, with what its rows have shown so far."""

    def __init__(self, reader: TableReader, report: Report) -> None:
        self.reader, self.report, self.meaning, self.cells = reader, report, reader.meaning, reader.cells
        self.layout, self.table, self.name = reader.layout, reader.table, reader.grid.name
        self.periods = Periods(self.meaning, self._all_rows)
        self.signs = Signs(self.meaning)
        self.date_order, self.edges = DateOrder(self.layout, reader.month), SeriesEdges(self.meaning)
        self.only_batch: pl.DataFrame | None = None
        self.last_rows: pl.DataFrame | None = None
        self.last_period = 0

    def batches(self) -> Iterator[pl.DataFrame]:
        schema = list(self.table.stored_schema)
        batches: Iterable[pl.DataFrame] = self._sound_rows()
        if self.signs.nets_rows and (batches := list(batches)):
            batches = [self.signs.netted_rows(pl.concat(batches))]
        for rows in with_long_day_checked(batches, self.layout, self.report):
            if rows.height:
                yield rows[[name for name in schema if name in rows.columns]]
        self._finish()

    def _sound_rows(self) -> Iterator[pl.DataFrame]:
        batches = self.cells.batches(self.report, watches=True)
        first = list(islice(batches, 2 if self.reader.grid.rough_row_count < _FEW_ROWS else 0))
        self.only_batch = first[0].rows if len(first) == 1 else None
        for batch in chain(first, batches):
            try:
                if batch.rows.height:
                    self._complete(batch)
            except InputError:
                # The rows that were refused might have told the length of the periods.
                if self.report.faults:
                    return
                raise
            if batch.rows.height:
                self.last_rows = batch.rows
                self._raise_doubts(batch.rows)
                yield batch.rows
            if self.report.fault_count > _ENOUGH_FAULTS:
                return

    def _all_rows(self) -> Iterable[pl.DataFrame]:
        if self.only_batch is not None:
            return [self.only_batch]
        return (batch.rows for batch in self.cells.batches(Report()))

    def _complete(self, batch: Batch) -> None:
        self.date_order.watch(batch.rows)
        if self.table.has_periods:
            self.periods.place(batch)
            if self.layout.has_times_of_day:
                self.edges.watch(batch.rows)
            if self.table.name == "prices" and not self.periods.are_minutes_stated:
                refuse_hours_of_a_quarterly_market(batch)
            if (
                self.table.grain == "quarter"
                and self.layout.says_hours
                and not self.periods.are_minutes_stated
            ):
                self.last_period = max([self.last_period, *batch.rows["period"].drop_nulls().top_k(1)])
        if self.meaning.others.zone is not None:
            self.periods.check_zones(batch, self.meaning.others.zone)
        self.cells.scaling.finish(batch)
        self.signs.apply(batch)

    def _raise_doubts(self, rows: pl.DataFrame) -> None:
        for problem, when in self.meaning.doubts.items():
            if when is None or rows.select(when.any()).item():
                raise InputError([self.layout.fault(problem)])

    def _finish(self) -> None:
        report, layout = self.report, self.layout
        of_signs = self.signs.finish(report)
        if self.last_rows is None:
            return
        self._raise_doubts(self.last_rows)  # A note at the foot may have added one.
        if not report.faults:
            report.refuse(*map(layout.fault, [*self.date_order.problems(), *self.edges.problems()]))
        used = {*self.meaning.others.used, self.cells.named.end_index}
        if unread := [layout.headers[index] for index in layout.unread if index not in used]:
            message = Message(
                "read as {table}, without the columns {columns}",
                table=self.table.name,
                columns=", ".join(unread)[:300],
            )
            report.note("info", "column_not_read", self.name, message)
        for conversion in (*self.meaning.conversions(), *self.cells.scaling.conversions, *of_signs):
            report.note("info", "converted", self.name, conversion)
        if 0 < self.last_period <= MOST_HOURS:
            message = Message(
                "the column {header!r} was read as quarter-hours, since {table} has no hourly rows; if it "
                "holds hours, give a row for each of their quarters",
                header=layout.header("period"),
                table=self.table.name,
            )
            report.note("warning", "hours_as_quarters", self.name, message)
        if self.cells.numbers.has_rounded and self.table.name == "telemetry":
            report.note("info", "telemetry_rounded", self.name, Message("surplus decimals were rounded"))
        elif self.cells.numbers.has_rounded:
            report.note("warning", "decimals_rounded", self.name, Message("surplus decimals were rounded"))
