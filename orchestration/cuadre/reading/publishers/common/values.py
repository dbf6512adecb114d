"""Single values of the small formats, and the frames that their rows make."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import ROUND_HALF_UP, Decimal
from functools import cache, lru_cache
from typing import Any

import polars as pl

from cuadre.core.tables import DECIMAL_DIGITS, input_tables
from cuadre.reading.publishers.common.remarks import Remarks

PRICE_PLACES = 2
QUANTITY_PLACES = 3
PRICE_COLUMNS = ("market", "date", "period", "minutes", "price_eur_mwh", "source_row")
ROUND_THEM = 'To round them, set reading.surplus_decimals = "round"'
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_GROUPED_NUMBER = re.compile(
    r"(?P<whole>[+-]?[0-9]{1,3}(?P<group>[.,\s])[0-9]{3}((?P=group)[0-9]{3})*)(?!(?P=group))[.,](?P<rest>[0-9]+)"
)
_MONTHS = ("ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic")
_YEAR_FIRST = re.compile(r"(?P<year>[0-9]{4})([-/]?)(?P<month>[0-9]{2})\2(?P<day>[0-9]{2})([ T]00:00[0:.]*)?")
_DAY_FIRST = re.compile(
    r"(?P<day>[0-9]{1,2})[-/. ](?P<month>[0-9]{1,2}|[a-z]+)[-/. ](?P<year>[0-9]{4}|[0-9]{2})( 0?0:00[0:]*)?"
)
_YEARS = range(1990, 2100)


def number(text: str) -> Decimal | None:
    text = text.replace("\N{MINUS SIGN}", "-")
    if _NUMBER.fullmatch(text):
        return Decimal(text.replace(",", "."))
    if grouped := _GROUPED_NUMBER.fullmatch(text):
        return Decimal(f"{grouped['whole'].replace(grouped['group'], '')}.{grouped['rest']}")
    return None


def exact(remarks: Remarks, text: str, places: int, row: int, column: str, times: int = 1) -> Decimal:
    """After a fault the result only holds a place: the file is refused."""
    value = number(text)
    if value is None or value.adjusted() >= DECIMAL_DIGITS - places - 1:
        remarks.fault("expected a number", row, column, text)
        return Decimal(0)
    value *= times
    rounded = value.quantize(_step(places), ROUND_HALF_UP)
    if rounded != value and remarks.form.surplus_decimals == "round":
        remarks.note("warning", "decimals_rounded", f"{column} {value} is read as {rounded}.", source_row=row)
    elif rounded != value:
        remarks.fault(f"expected at most {places} decimals", row, column, text, ROUND_THEM)
    return rounded


def whole(text: str) -> int | None:
    text = text.removesuffix(".0").removesuffix(",0")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


@lru_cache(maxsize=1024)
def day_of(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError, OverflowError):
        if int(year) in _YEARS:
            return date(int(year), int(month), int(day))
    return None


@lru_cache(maxsize=1024)
def written_day(text: str) -> date | None:
    """Year first or day first. Spanish month names need no locale."""
    match = _YEAR_FIRST.fullmatch(text) or _DAY_FIRST.fullmatch(text.lower())
    if match is None:
        return None
    year, month = match["year"], match["month"]
    if month[:3] in _MONTHS:
        month = str(_MONTHS.index(month[:3]) + 1)
    return day_of(year if len(year) == 4 else f"20{year}", month, match["day"])


def instant_utc(remarks: Remarks, text: str, row: int | None, column: str) -> datetime:
    with suppress(ValueError):
        instant = datetime.fromisoformat(text)
        if instant.tzinfo is not None and instant.year in _YEARS:
            return instant.astimezone(UTC).replace(tzinfo=None)
    raise remarks.refusal("expected a time with its offset, such as 2024-04-01T22:00Z", row, column, text)


def base_name(name: str) -> str:
    return name.rpartition("/")[2]


def omie_version(name: str) -> int:
    """The `2` of `marginalpdbc_20251127.2`, whatever a collector or a browser added around it."""
    match = re.search(r"\.([0-9]{1,2})(?: ?\([0-9]+\))?(?:\.[A-Za-z]+)*$", base_name(name))
    return int(match[1]) if match else 1


def table_frame(table: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> pl.DataFrame:
    schema = _schema(table)
    values = zip(*rows, strict=True) if rows else [()] * len(columns)
    return pl.DataFrame([pl.Series(name, v, schema[name]) for name, v in zip(columns, values, strict=True)])


@cache
def _schema(table: str) -> pl.Schema:
    return input_tables()[table].stored_schema


@cache
def _step(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)
