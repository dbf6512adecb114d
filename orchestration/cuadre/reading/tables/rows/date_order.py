"""Refuses a file whose dates suggest that their day and month are swapped."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

import polars as pl

from cuadre.core.periods import Month
from cuadre.errors import Fault
from cuadre.reading.cells.times import NUMBERS_ONLY_DATE, local_days
from cuadre.reading.files.report import Report, with_setting_to_paste
from cuadre.reading.tables.meaning.interpretation import Meaning


@dataclass
class DateOrder:
    meaning: Meaning
    month: Month | None
    days: set[date] = field(default_factory=set)

    def watch(self, rows: pl.DataFrame) -> None:
        role = self.meaning.layout.dated_role
        is_in_doubt = self._is_unproven or self.meaning.grid.format == "Excel"
        if role and is_in_doubt and self.meaning.settings.date_order is None:
            self.days.update(local_days(rows[role]).unique().drop_nulls())

    def check(self, report: Report) -> None:
        name = self.meaning.grid.name
        for problem in (*self._swapped_days(), *self._early_days()):
            report.refuse(Fault(name, with_setting_to_paste(problem, name)))

    @cached_property
    def _is_unproven(self) -> bool:
        """Whether the days are written like 01/02/2024."""
        layout = self.meaning.layout
        return any(map(NUMBERS_ONLY_DATE.match, layout.sample(layout.positions.get(layout.dated_role or ""))))

    def _swapped_days(self) -> Iterator[str]:
        """A spreadsheet set to month first turns 01/04 to 12/04 into the 4th of each month, and no others."""
        days = self.days
        for year, month in sorted({(day.year, day.month) for day in days if day.day > 12}):
            others = [day for day in days if day.year == year and day.month != month]
            is_begun = any((day.year, day.month) == (year, month) and month != day.day <= 12 for day in days)
            if len(others) > 2 and all(day.day == month for day in others) and not is_begun:
                yield (
                    f"has day {month} of {len(others)} other months in place of the first days of "
                    f"{year}-{month:02d}, as when a spreadsheet swaps day and month; correct them, or if "
                    'they are right, set reading.date_order = "day_first"'
                )

    def _early_days(self) -> Iterator[str]:
        days = self.days
        if not days or not self._is_unproven or any(day.day > 12 for day in days):
            return
        swapped = {date(day.year, day.day, day.month) for day in days}
        settled = set(self.month.days if self.month else ())
        remedy = 'set reading.date_order = "month_first" or "day_first"'
        if len(days) > 2 and max(swapped) - min(swapped) < timedelta(days=12):
            either = f"day {min(days).day} of {len(days)} months, or {len(days)} days of one"
            yield f"its dates are either {either}; {remedy}"
        elif len(swapped & settled) > len(days & settled):
            message = f"day first its dates begin on {min(days)}, but month first they lie in {self.month}"
            yield f"{message}; {remedy}"
