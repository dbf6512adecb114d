"""Parses dates and instants, as people and spreadsheets write them. Instants come out as naive UTC."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import Literal
from zoneinfo import ZoneInfo

import polars as pl

from cuadre.core.periods import TIME_ZONE, local_time
from cuadre.core.settings.reading import setting
from cuadre.messages import Message
from cuadre.reading.cells.columns import CellError, Parsed, as_text, completed, nulls, only, parse_each
from cuadre.reading.grids.words import NUMERIC_CELL, WORDS

REPEATED_HOUR = Message(
    "this time comes twice on the night that the clocks go back, and nothing tells which it is; write 2A or "
    "2B for the hour, add its offset, or set {setting}",
    setting=setting("repeated_hour", "first", "second"),
)
END_OF_DAY = Message(
    "no period starts at 24:00, so these times seem to mark the end of each period; if they do, set "
    "{setting}",
    setting=setting("period_times", "end"),
)
_UNPLACED_MIDNIGHT = Message(
    "as the end of a period, 00:00 may belong to this day or to the day before, and the rows do not tell; "
    "write 24:00 with the date of the day that ends"
)
NUMBERS_ONLY_DATE = re.compile(r"\s*\d{1,2}[-/.]\d{1,2}[-/.]\d{2}")
MONTH = re.compile(
    r"(?i)(?P<year>20\d\d)[-/.]?(?P<month>\d\d)"
    r"|(?P<month_>\d\d?(?=\D+\d{4})|[a-z]+)\.?(?: del? |[-/. ])(?P<year_>(20)?\d\d)"
)
_LAST_DAY = date.max - timedelta(days=1)
_INSTANT = pl.Datetime("us")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_MONTHS = {
    name: number
    for number, names in enumerate(WORDS["time"]["months"], start=1)
    for full in names.split()
    for name in (full, full[:3], full[:4])
}
_DATES = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<first>\d{1,2})[-/.](?P<second>\d{1,2})[-/.](?P<year>\d{4}|\d\d)",
        r"(?P<day>\d{1,2})(?: de |[-/. ])(?P<month>[a-z]+)\.?(?: del? |,? |[-/.])(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]+)\.? (?P<day>\d{1,2}),? (?P<year>\d{4})",
    )
]
_WEEKDAY = re.compile(r"^(lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo|[a-z]{3,6}day),? ")
_TIME = re.compile(
    r"(?:t|,? +)(?P<hour>\d{1,2})(?P<fold>[ab])?:(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|(?P<end_fold>[ab]))?"
    r" ?(?P<zone>z|utc|gmt|cet|cest)?(?:(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?"
)
_CLOCK_FORMS = ("%H:%M:%S", "%H:%M", "%H:%M:%S%.f", "%H:%M:%S%.f%#z")
_FEW_TEXTS = 200
_ZONE_HOURS = {"cet": 1, "cest": 2}


def zone_key(zone: str) -> str:
    """The time zone database's name for `UTC+1`, in which the sign is the other way round."""
    return f"Etc/GMT{-int(zone[3:]):+d}" if zone.startswith(("UTC+", "UTC-")) else zone


def on_the_clock(instants: pl.Expr, zone: str = TIME_ZONE) -> pl.Expr:
    """Instants in UTC, as times of Madrid or of another zone."""
    return instants.dt.replace_time_zone("UTC").dt.convert_time_zone(zone_key(zone))


def is_summer_time(instants: pl.Expr) -> pl.Expr:
    return on_the_clock(instants).dt.dst_offset() != timedelta()


def is_change_of_clocks(days: pl.Expr, month: int) -> pl.Expr:
    """The last Sunday of March has 23 hours, and that of October 25."""
    return (days.dt.month() == month) & (days.dt.day() > 24) & (days.dt.weekday() == 7)


def local_days(values: pl.Series) -> pl.Series:
    """The delivery days of dates, or of instants in UTC."""
    if values.dtype == pl.Date:
        return values
    return values.dt.replace_time_zone("UTC").dt.convert_time_zone(TIME_ZONE).dt.date()


def day_starts_utc(days: pl.Series, days_later: int = 0) -> pl.Series:
    distinct = days.filter(days.ne_missing(days.shift())).unique()
    midnights = (distinct.cast(pl.Int32) + days_later).cast(pl.Date).cast(_INSTANT)
    zoned = midnights.dt.replace_time_zone(TIME_ZONE, ambiguous="earliest", non_existent="null")
    return days.replace_strict(distinct, zoned.cast(pl.Int64), return_dtype=pl.Int64).cast(_INSTANT)


def hours_in_days(days: pl.Series) -> pl.Series:
    return (day_starts_utc(days, 1) - day_starts_utc(days)).dt.total_hours()


@dataclass(frozen=True)
class TimeReader:
    """`repeated_hour` is `first`, `second`, or nothing to refuse a time of that hour.

    `marks` says which edge of a period the times are, if any. Some files of period ends write 00:00 for
    24:00, so that a `midnight` closes its date.
    """

    time_zone: str
    month_first: bool = False
    repeated_hour: str | None = None
    marks: str | None = None
    midnight: Literal["opens", "closes", "unknown"] = "opens"

    def parse_dates(self, cells: pl.Series) -> Parsed:
        if cells.dtype == pl.Date:
            return Parsed(cells, cells)
        if isinstance(cells.dtype, pl.Datetime) and cells.dtype.time_zone is None:
            days = cells.dt.date()
            return completed(cells, only(days.cast(cells.dtype) == cells, days), self.day)
        return parse_each(cells, self.day, pl.Date())

    def parse_instants(self, cells: pl.Series) -> Parsed:
        if isinstance(cells.dtype, pl.Datetime):
            return completed(cells, self._in_utc(cells.dt.cast_time_unit("us")), self.instant)
        texts = as_text(cells)
        return completed(texts, self._in_utc(self._plain_instants(texts)), self.instant)

    def instant(self, text: str) -> datetime:
        wall, offset, fold = self.wall_clock(text)
        try:
            if offset is not None:
                return wall - offset
            zone = ZoneInfo(zone_key(self.time_zone))
            first, second = (
                wall.replace(tzinfo=zone, fold=n).astimezone(UTC).replace(tzinfo=None) for n in (0, 1)
            )
        except OverflowError:
            raise CellError(Message("expected a time between the years 1900 and 9999")) from None
        if first > second and self.marks == "end" and wall.time() == time(2):
            return first
        if first > second:
            raise CellError(
                Message(
                    "this time does not exist in Madrid: the clocks went forward from 02:00 to 03:00; "
                    "correct it, or name the time zone in the header, as in `Hora (UTC)`"
                )
            )
        if first == second and fold == "b":
            raise CellError(
                Message("this hour does not come twice on that day; remove the B, or correct the date")
            )
        fold = fold or {"first": "a", "second": "b", None: None}[self.repeated_hour]
        if first < second and fold is None:
            raise CellError(REPEATED_HOUR)
        return second if fold == "b" else first

    def wall_clock(self, text: str) -> tuple[datetime, timedelta | None, str | None]:
        """The time as written, its offset if it has one, and its `a` or `b`."""
        text = unicodedata.normalize("NFKC", text.removeprefix(NUMERIC_CELL)).lower()
        text = _WEEKDAY.sub("", text)
        if re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", text):
            seconds = Decimal(text.replace(",", ".")) * 86_400
            return self._placed(_EXCEL_EPOCH + timedelta(seconds=round(seconds))), None, None
        for pattern in _DATES:
            if written := pattern.match(text):
                rest = text[written.end() :]
                if not rest:
                    return self._placed(datetime.combine(self._date(written.groupdict()), time())), None, None
                if clock := _TIME.fullmatch(rest):
                    wall = self._at(self._date(written.groupdict()), clock)
                    return wall, _offset(clock), clock["fold"] or clock["end_fold"]
        raise CellError(
            Message("expected a date such as 2024-04-30 or 30/04/2024, with any time after it as 13:45")
        )

    def _at(self, day: date, clock: re.Match[str]) -> datetime:
        if clock["hour"] != "24" or any(int(clock[part] or 0) for part in ("minute", "second", "fraction")):
            return self._placed(datetime.combine(day, _time_of_day(clock)))
        if self.marks == "start":
            raise CellError(END_OF_DAY)
        return datetime.combine(min(day, _LAST_DAY), time()) + timedelta(days=1)

    def _placed(self, wall: datetime) -> datetime:
        if self.midnight == "opens" or wall.time() != time():
            return wall
        if self.midnight == "unknown":
            raise CellError(_UNPLACED_MIDNIGHT)
        return datetime.combine(min(wall.date(), _LAST_DAY), time()) + timedelta(days=1)

    def day(self, text: str) -> date:
        if re.search("[ Tt]24:00", text):
            raise CellError(Message("expected a day, with no time of day"))
        wall, offset, _ = self.wall_clock(text)
        if wall.time() != time() and offset is not None:
            wall = local_time(wall - offset)
        if wall.time() != time():
            raise CellError(Message("expected a day, with no time of day"))
        return wall.date()

    def month(self, text: str) -> date:
        """One of its days, which is also how a spreadsheet keeps a month."""
        if not (named := MONTH.fullmatch(text.removeprefix(NUMERIC_CELL).lower())):
            return self.day(text)
        parts = {part: named[part] or named[f"{part}_"] for part in ("year", "month")}
        return self._date(parts | {"day": "1"})

    def _date(self, parts: dict[str, str]) -> date:
        order = None
        if "first" in parts:
            day, month = int(parts["first"]), int(parts["second"])
            day, month = (month, day) if self.month_first else (day, month)
            if month > 12 >= day:
                order = "day_first" if self.month_first else "month_first"
        else:
            day = int(parts["day"])
            month = int(parts["month"]) if parts["month"].isdigit() else _MONTHS.get(parts["month"], 0)
        year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
        try:
            return date(year if year >= 1900 else 0, month, day)
        except ValueError:
            if order is None:
                raise CellError(Message("there is no such day; correct the date")) from None
            problem = Message(
                "there is no such day; if day and month are the other way round, set {setting}",
                setting=setting("date_order", order),
            )
            raise CellError(problem) from None

    def _plain_instants(self, texts: pl.Series) -> pl.Series:
        """Parses the texts that share the commonest plain form."""
        if len(texts) < _FEW_TEXTS:
            return nulls(texts, _INSTANT)
        if (instants := _iso_instants(texts)) is not None:
            return instants
        day_month = "%m/%d" if self.month_first else "%d/%m"
        dates = ["%Y-%m-%dT", "%Y-%m-%d ", "%Y/%m/%d ", f"{day_month}/%y "]
        dates += [f"{day_month}/%Y ".replace("/", separator) for separator in "/-."]
        forms = (day + clock for day in dates for clock in _CLOCK_FORMS)
        sample = texts.gather_every(len(texts) // 20)
        form = next((form for form in forms if 2 * _in_form(sample, form).count() > sample.count()), None)
        return nulls(texts, _INSTANT) if form is None else _in_form(texts, form)

    def _in_utc(self, instants: pl.Series) -> pl.Series:
        if isinstance(instants.dtype, pl.Datetime) and instants.dtype.time_zone is None:
            if self.midnight != "opens":
                instants = only(instants.dt.time() != time(), instants)
            zone = zone_key(self.time_zone)
            instants = instants.dt.replace_time_zone(zone, ambiguous="null", non_existent="null")
        return instants.cast(pl.Int64).cast(_INSTANT)


def _iso_instants(texts: pl.Series) -> pl.Series | None:
    """Arrow reads ISO 8601 seven times faster than a format string does, but only if every text is."""
    import pyarrow as pa

    array = texts.to_arrow()
    for zone in ("UTC", None):
        with suppress(pa.ArrowInvalid):
            array[:1].cast(pa.timestamp("us", zone))
            return _since_1970(pl.Series(array.cast(pa.timestamp("us", zone))))
    return None


def _in_form(texts: pl.Series, form: str) -> pl.Series:
    return _since_1970(texts.str.to_datetime(form, time_unit="us", strict=False, cache=False))


def _since_1970(instants: pl.Series) -> pl.Series:
    """`%Y` takes the 24 of 24-02-01 for the year 24."""
    return only(instants.cast(pl.Int64) > 0, instants)


def _time_of_day(clock: re.Match[str]) -> time:
    hour = int(clock["hour"])
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    microsecond = int((clock["fraction"] or "").ljust(6, "0")[:6])
    try:
        return time(hour, int(clock["minute"]), int(clock["second"] or 0), microsecond)
    except ValueError:
        raise CellError(Message("expected a time from 00:00 to 24:00")) from None


def _offset(clock: re.Match[str]) -> timedelta | None:
    if clock["sign"]:
        offset = timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
        return -offset if clock["sign"] == "-" else offset
    return timedelta(hours=_ZONE_HOURS.get(clock["zone"], 0)) if clock["zone"] else None
