"""Parses the top rows of an I90 sheet: its day, its key columns and the period of each other column."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from cuadre.core.periods import local_time, period_start_utc, periods_in_day
from cuadre.messages import Message
from cuadre.reading.grids.words import plain_words
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.markets import DAY_AHEAD_QUARTERS_FROM, period_minutes
from cuadre.reading.publishers.common.values import written_day

TOP_ROWS = 12
UNIT = "unidad de programacion"
PARTICIPANT = "participante del mercado"
_QUARTER_LABEL = "cuarto de hora del dia"
_MARKS = {"indicadores", "tipo oferta", "tipo qh", _QUARTER_LABEL}
_CODE_KEYS = {"redespacho", "tipo redespacho"}
_BESIDE_A_CODE = {"sentido", "indicadores"}
_NUMBERED = re.compile(r"([0-9]{1,3})(?:[.,]0+)?")
_HOUR_AND_QUARTER = re.compile(r"h?([0-9]{1,2})[q-]([1-4])")
_CLOCK_HOURS = re.compile(r"([0-9]{2})([ab]?)-[0-9]{2} ?([ab]?)")


@dataclass(frozen=True)
class Header:
    """`rows` end with the one that names the key columns; the periods are in it or just above it."""

    rows: list[list[str]]

    @classmethod
    def find(cls, top_rows: list[list[str]]) -> "Header | None":
        for index, cells in enumerate(top_rows[:TOP_ROWS]):
            names = {*map(plain_words, cells)}
            # The sheet of RR prices has neither units nor directions.
            is_of_codes = names & _CODE_KEYS and (names & _BESIDE_A_CODE or any(map(_is_period, cells)))
            if UNIT in names or is_of_codes or {PARTICIPANT, "sentido"} <= names:
                return cls(top_rows[: index + 1])
        return None

    @property
    def keys(self) -> dict[str, int]:
        return {
            plain_words(name): column for column, name in reversed(list(enumerate(self.rows[-1]))) if name
        }

    @property
    def is_marked(self) -> bool:
        """Whether it is REE's, and not a user's own table with some of the same words."""
        cells = {plain_words(cell) for row in self.rows for cell in row}
        return bool(cells & _MARKS) and self._after("dia") != ""

    @property
    def measure(self) -> str:
        """What the preamble says that the values are, such as `mwh` or `€/mwh`."""
        return self._after("indicadores").lower()

    @property
    def labels(self) -> list[str]:
        above = self.rows[-2] if len(self.rows) > 1 and "dia" not in map(plain_words, self.rows[-2]) else []
        return self.rows[-1] if any(map(_is_period, self.rows[-1])) else above

    def day(self, log: FileLog) -> date:
        named = re.findall("(?<![0-9])20[0-9]{6}(?![0-9])", log.name)
        text = self._after("dia") or (named[-1] if named else "")
        if (day := written_day(text)) is None:
            problem = Message("expected the day above the header, after 'Dia'")
            raise log.fault(problem, column="Dia", value=text)
        swapped = {(other.day, other.month) for other in map(written_day, named) if other and other != day}
        if (day.month, day.day) in swapped:
            problem = Message("the file's name has this day and month the other way round")
            raise log.fault(problem, column="Dia", value=text)
        return day

    def periods(self, log: FileLog, day: date) -> tuple[int, dict[int, int]]:
        """The minutes, and each column's period. A period that the day lacks is past its last."""
        labels = {column: label.lower() for column, label in enumerate(self.labels) if _is_period(label)}
        # The price beside a quantity may repeat its period.
        labels = {column: label for column, label in labels.items() if not self.is_price(column - 1, column)}
        if not labels:
            raise log.fault(Message("expected a column for each period, such as 00-01 or 1"))
        if all(map(_CLOCK_HOURS.fullmatch, labels.values())):
            minutes, periods = 60, _clock_periods(day, labels)
        elif all(map(_HOUR_AND_QUARTER.fullmatch, labels.values())):
            parts = {column: re.findall("[0-9]+", label) for column, label in labels.items()}
            minutes, periods = 15, {column: (int(h) - 1) * 4 + int(q) for column, (h, q) in parts.items()}
        elif all(map(_NUMBERED.fullmatch, labels.values())):
            periods = {column: int(re.split("[.,]", label)[0]) for column, label in labels.items()}
            minutes = self._numbered_minutes(day, max(periods.values()))
        else:
            raise log.fault(Message("expected the periods' labels to be all of one form, such as 00-01 or 1"))
        if len(set(periods.values())) < len(periods) or min(periods.values()) < 1:
            raise log.fault(Message("expected each period in one column, counted from 1"))
        return minutes, periods

    def is_price(self, quantity_column: int, column: int) -> bool:
        names = self.rows[-1]
        return "bloque" in self.keys and says_price(names[column]) and not says_price(names[quantity_column])

    def _numbered_minutes(self, day: date, last_period: int) -> int:
        words = {*map(plain_words, self.labels)}
        if _QUARTER_LABEL in words or "tipo qh" in self.keys:
            return 15
        says_hours = words & {"hora", "hora del dia"}
        return period_minutes(day, last_period, date.max if says_hours else DAY_AHEAD_QUARTERS_FROM)

    def _after(self, word: str) -> str:
        for cells in self.rows[:-1]:
            for name, value in pairwise(cells):
                if plain_words(name) == word:
                    return value
        return ""


def says_price(text: str) -> bool:
    return re.search("€|eur|precio|/mw", text.lower()) is not None


def _is_period(label: str) -> bool:
    return any(form.fullmatch(label.lower()) for form in (_NUMBERED, _HOUR_AND_QUARTER, _CLOCK_HOURS))


def _clock_periods(day: date, labels: dict[int, str]) -> dict[int, int]:
    hours = periods_in_day(day, 60)
    in_order = sorted(labels, key=lambda column: (labels[column][:2], "b" in labels[column]))
    free = {n: local_time(period_start_utc(day, n, 60)).hour for n in range(1, hours + 1)}
    periods = {}
    for column in in_order:
        matching = [period for period, hour in free.items() if hour == int(labels[column][:2])]
        period = matching[-1 if "b" in labels[column] else 0] if matching else hours + column + 1
        periods[column] = period
        free.pop(period, None)
    return periods
