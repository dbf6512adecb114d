"""Charts against time. A slot is an elapsed quarter-hour, so that days of 23 and 25 hours are whole."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from cuadre.core.periods import Month, day_start_utc, local_time, periods_in_day
from cuadre.messages import Message
from cuadre.workbench.clock import span
from cuadre.workbench.page.charts import Chart, Mark
from cuadre.workbench.reading import Record

_QUARTER = timedelta(minutes=15)
_CLOCK_CHANGES = {
    92: Message("This day has 23 hours: the clocks go from 02:00 to 03:00."),
    100: Message(
        "This day has 25 hours. The hour from 02:00 comes twice, and the two are drawn side by side."
    ),
}


class TimeChart(Chart):
    def __init__(self, start_utc: datetime, slots: int) -> None:
        super().__init__(slots, {})
        self.start_utc = start_utc

    def slot_of(self, instant_utc: datetime) -> int:
        return (instant_utc - self.start_utc) // _QUARTER

    def mark(self, row: Record, value: Decimal, style: str, title: str = "", href: str | None = None) -> Mark:
        """`row` has `start_utc`, and `minutes` unless it is a quarter-hour."""
        minutes = row.get("minutes", 15)
        title = title and f"{span(row['start_utc'], minutes)}, {title}"
        return Mark(self.slot_of(row["start_utc"]), minutes // 15, value, style, title, href)


class DayChart(TimeChart):
    def __init__(self, day: date) -> None:
        super().__init__(day_start_utc(day), periods_in_day(day, 15))
        clock = {slot: local_time(self.start_utc + slot * _QUARTER) for slot in range(0, self.slots, 4)}
        self.labels = {slot: f"{time:%H:%M}" for slot, time in clock.items() if time.hour % 3 == 0}
        self.note = _CLOCK_CHANGES.get(self.slots, "")


class MonthChart(TimeChart):
    def __init__(self, month: Month) -> None:
        super().__init__(month.start_utc, (month.end_utc - month.start_utc) // _QUARTER)
        self.labels = {self.slot_of(day_start_utc(day)): str(day.day) for day in month.days[::2]}

    def hint(self, day: date, title: str) -> None:
        """What pointing at the day says."""
        self.shade(Mark(self.slot_of(day_start_utc(day)), periods_in_day(day, 15), 0, "hint", title))
