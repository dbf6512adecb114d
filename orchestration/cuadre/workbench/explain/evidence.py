"""The input rows behind ledger lines, as people read them."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal

import duckdb

from cuadre.core.vocabulary import word
from cuadre.language import written
from cuadre.messages import Message, _
from cuadre.warehouse import Run
from cuadre.workbench.clock import day_and_span, moment
from cuadre.workbench.explain.columns import column_meaning
from cuadre.workbench.explain.points import meter_key, readings_behind
from cuadre.workbench.explain.selectors import cited_rows
from cuadre.workbench.explain.words import LADDER_HEADING, POINT_ROLE, term_value
from cuadre.workbench.reading import Record

_PLACE_COLUMNS = ("source_file", "source_row")
PERIOD_COLUMNS = ("date", "period", "minutes")
_CODED_COLUMNS = ("direction", "kind", "market", "process")
# Their Wh are shown only where there are some.
_WITH_WH = ("meters", "meter_readings", "telemetry_quarters")
_KWH = Decimal("0.001")


@dataclass(frozen=True)
class InputRow:
    role: str
    table: str
    source_file: str
    source_row: int
    values: Record

    @classmethod
    def of(cls, role: str, table: str, stored: Record) -> "InputRow":
        values = {name: value for name, value in stored.items() if name not in _PLACE_COLUMNS}
        if table in _WITH_WH:
            figures = {name: value for name, value in values.items() if isinstance(value, Decimal)}
            values |= {name: value.quantize(_KWH) for name, value in figures.items() if not value % _KWH}
        return cls(role, table, stored["source_file"], stored["source_row"], values)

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
        time = {"time": day_and_span(start_utc, self.values.get("minutes", 15))} if start_utc else {}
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


def file_and_row(source_file: str, source_row: int) -> str:
    return _("{file}, row {row}", file=source_file, row=source_row)


def input_value(column: str, value: object) -> str:
    """In the user's language. A name or any other text of the user's stays as it is."""
    if isinstance(value, datetime):
        return moment(value)
    if isinstance(value, bool):
        return term_value(str(value).lower())
    return word(str(value)).translated() if column in _CODED_COLUMNS else written(value)


def input_rows(connection: duckdb.DuckDBPyConnection, run: Run, lines: str) -> dict[str, list[InputRow]]:
    """By id, for the lines of the relation `lines`, in the order of each line's evidence."""
    found = [
        (place, row_order, line_id, InputRow.of(role, table, stored))
        for table, query in cited_rows(connection, run, lines)
        for line_id, place, role, row_order, stored in connection.execute(query).fetchall()
    ]
    by_line = defaultdict(list)
    for *_order, line_id, row in sorted(found, key=lambda cited: cited[:2]):
        by_line[line_id].append(row)
    readings = readings_behind(
        connection, run, [row.values for *_cited, row in found if row.table == "meters"]
    )
    for rows in by_line.values():
        points = []
        for index, row in enumerate(rows):
            if row.table == "meters" and (behind := readings.get(meter_key(row.values))):
                rows[index] = replace(
                    row, values=row.values | {"readings_added": behind[0]["readings_added"]}
                )
                points += [_point_row(reading) for reading in behind]
        rows += points
    return by_line


def _point_row(reading: Record) -> InputRow:
    shown = {name: value for name, value in reading.items() if name not in ("readings_added", "tariff")}
    surplus = {"included_surplus_mwh": shown["included_surplus_mwh"] or None}
    return InputRow.of(str(POINT_ROLE), "meters", {"point": shown["point"]} | shown | surplus)
