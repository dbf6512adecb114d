"""The input rows behind ledger lines, as people read them."""

import heapq
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import duckdb

from cuadre.core.output import columns_and_rows
from cuadre.core.vocabulary import word
from cuadre.language import written
from cuadre.messages import Message, _
from cuadre.warehouse import Run
from cuadre.warehouse.views import in_utc
from cuadre.workbench.clock import day_and_span, moment
from cuadre.workbench.explain.columns import column_meaning
from cuadre.workbench.explain.points import add_readings
from cuadre.workbench.explain.selectors import cited_rows
from cuadre.workbench.explain.words import LADDER_HEADING, term_value
from cuadre.workbench.reading import Record
from cuadre.workbench.remembering import remembered

PERIOD_COLUMNS = ("date", "period", "minutes")
_CODED_COLUMNS = ("direction", "kind", "market", "process")
# Their Wh are shown only where there are some.
_WITH_WH = ("meters", "meter_readings", "telemetry_quarters")
_KWH = Decimal("0.001")
_IN_ORDER = """
select * exclude (source_file, source_row, role, line_id, place, row_order),
    source_file, source_row, role, line_id, place
from {} order by line_id, place, row_order
"""
_day_and_span = remembered(day_and_span)


class InputRow(NamedTuple):
    role: str
    table: str
    source_file: str
    source_row: int
    values: Record

    @classmethod
    def of(cls, role: str, table: str, stored: Record) -> "InputRow":
        values = stored.copy()
        return _input_row(role, table, values.pop("source_file"), values.pop("source_row"), values)

    @property
    def place(self) -> str:
        return file_and_row(self.source_file, self.source_row)

    @property
    def is_candidate(self) -> bool:
        """Whether it is one of the rows of which the best sets a marginal price."""
        return self.role == LADDER_HEADING

    def meaning(self, column: str) -> Message:
        return column_meaning(self.table, column)

    def overlaps(self, start_utc: datetime, minutes: int) -> bool:
        offset: timedelta = self.values.get("start_utc", start_utc) - start_utc
        return bool(-self.values.get("minutes", 15) < offset / timedelta(minutes=1) < minutes)

    def shown(self) -> dict[str, str]:
        """The values that it has, with times in Madrid. Its period's clock time comes first, as `time`."""
        start_utc = self.values.get("start_utc")
        time = {"time": _day_and_span(start_utc, self.values.get("minutes", 15))} if start_utc else {}
        return time | {
            name: input_value(name, value)
            for name, value in self.values.items()
            if value is not None and name != "start_utc"
        }

    def as_record(self) -> Record:
        """For a spreadsheet: numbers, days and codes keep their types, and times are Madrid's, as text."""
        kept = {name: value for name, value in self.values.items() if not isinstance(value, datetime | None)}
        cells = {"madrid_time" if name == "time" else name: text for name, text in self.shown().items()}
        return {"source_file": self.source_file, "source_row": self.source_row} | cells | kept

    def figures(self) -> dict[str, str]:
        """What `shown` gives, without the day and the period's number where the clock time says them."""
        shown = self.shown()
        return {
            name: text for name, text in shown.items() if "time" not in shown or name not in PERIOD_COLUMNS
        }


def _input_row(role: str, table: str, source_file: str, source_row: int, values: Record) -> InputRow:
    if table in _WITH_WH:
        for name, value in values.items():
            if type(value) is Decimal and not value % _KWH:
                values[name] = value.quantize(_KWH)
    return InputRow(role, table, source_file, source_row, values)


def file_and_row(source_file: str, source_row: int) -> str:
    return _("{file}, row {row}", file=source_file, row=source_row)


def input_value(column: str, value: object) -> str:
    """In the user's language. A name or any other text of the user's stays as it is."""
    return written(value) if isinstance(value, Decimal) else _in_words(column, value)


@remembered
def _in_words(column: str, value: object) -> str:
    if isinstance(value, datetime):
        return moment(value)
    if isinstance(value, bool):
        return term_value(str(value).lower())
    return word(str(value)).translated() if column in _CODED_COLUMNS else written(value)


def input_rows(
    connection: duckdb.DuckDBPyConnection, run: Run, lines: str
) -> Iterator[tuple[int, list[InputRow]]]:
    """The rows behind each of the relation `lines` that has any, in the order of its `line_id`, a number.

    Each input table is searched once, and the rows wait in DuckDB, since they may be millions.
    """
    found = []
    for table, query in cited_rows(connection, run, lines):
        name = f"cited_{table}"
        connection.execute(f"create table {name} as select * exclude (stored), stored.* from ({query})")
        found.append((table, name))
        if table == "meters" and (readings := add_readings(connection, run, name)):
            found.append((table, readings))
    merged = heapq.merge(*(_in_order(connection, table, name) for table, name in found))
    for number, cited in groupby(merged, itemgetter(0)):
        yield number, [row for *_order, rows in cited for row in rows]


def _in_order(
    connection: duckdb.DuckDBPyConnection, table: str, name: str
) -> Iterator[tuple[int, float, list[InputRow]]]:
    """The rows of one table, by line and by place in its evidence."""
    with in_utc(connection.cursor()) as cursor:
        columns, rows = columns_and_rows(cursor.execute(_IN_ORDER.format(name)))
        names = columns[:-5]
        for (number, place), cited in groupby(rows, itemgetter(-2, -1)):
            yield (
                number,
                place,
                [
                    _input_row(row[-3], table, row[-5], row[-4], dict(zip(names, row, strict=False)))
                    for row in cited
                ],
            )
