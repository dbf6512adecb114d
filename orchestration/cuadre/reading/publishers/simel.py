"""Reads the meter files of SIMEL and the distributors, a block of lines at a time.

They have no header and name no unit of measure, so only a file's name tells its format.
"""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from decimal import Decimal

import polars as pl

from cuadre.core.ahead import made_ahead
from cuadre.core.settings.reading import ReadingSettings
from cuadre.core.tables import Column
from cuadre.errors import Fault, InputError
from cuadre.messages import Message, joined
from cuadre.reading.cells.columns import only, parse_integers
from cuadre.reading.cells.numbers import NumberReader
from cuadre.reading.cells.times import day_starts_utc, is_summer_time, local_days
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.text import TextFile, head_text
from cuadre.reading.files.versions import SIMEL, name_and_version
from cuadre.reading.grids.delimited import separator_of
from cuadre.reading.grids.sheets import file_title, with_row_numbers
from cuadre.reading.publishers.common.file_log import GET_IT_AGAIN

BLOCK_BYTES = 16 << 20
ROW_BYTES = 60
_ROW = re.compile(r'"?[A-Za-z]{2}\w{18,23}\W+(11\W+)?[0-9]{2,4}[-/;][0-9]{1,2}[-/;][0-9]')
_STAMP_FIELDS = ["stamp", "year", "month", "day", "hour", "minute", "season"]
_STAMP = r"^ *(\d{4})[-/;](\d\d?)[-/;](\d\d?)[ ;](\d\d?)(?:[:;](\d\d?))?(?::00)? *; *([01]) *$"
_INVALID_FROM = 128
_MWH_IN_A_WH = Decimal("0.000001")


@dataclass(frozen=True)
class Format:
    """A `-` among the `fields` is one that no settlement needs. A method above `last_measured` estimates."""

    name: str
    minutes: int
    fields: str
    unit: str = "kWh"
    last_firm: int = 3
    last_measured: int = 6


_F1 = "point - stamp season in out - - - - - - method firm"
_P2 = "point - stamp season in in_quality out out_quality - - - - - - - - - - - - method"
FORMATS = (
    Format("F1", 60, _F1),
    Format("F1QH", 15, _F1),
    Format("P1", 60, f"{_P2} firm"),
    Format("P1D", 60, f"{_P2} firm"),
    Format("P2", 15, _P2),
    Format("P2D", 15, _P2),
    Format("F5D", 60, "point stamp season in out - - - - method - - - -", "Wh", last_firm=1, last_measured=1),
    Format("P5D", 60, "point stamp season in out", "Wh"),
    Format("MHCIL", 60, "point year month day hour season out - - reading_type"),
    Format("MCILQH", 15, "point year month day hour minute season out in - - - - reading_type"),
)


def format_of(file: SourceFile, settings: ReadingSettings) -> Format | None:
    """Refuses a file that has SIMEL's rows, and not its name."""
    text = head_text(file.head).strip()
    if not (_ROW.match(text) or (text and name_and_version(file.name)[0] == SIMEL)):
        return None
    prefix = re.split(r"[\W_]", file_title(file.name).upper())[0]
    if not (form := next((form for form in FORMATS if form.name == prefix), None)):
        problem = Message(
            "looks like a meter file of SIMEL, and only its name can tell the format, and kWh from Wh. Give "
            "it back its name, such as F1_0021_20251014_20251016.0, which starts with the format "
            "({formats}) and ends with the day of issue and the version. If it is of another format, add it "
            "to reading.ignore",
            formats=", ".join(form.name for form in FORMATS),
        )
        raise InputError([Fault(file.name, problem)])
    if settings.of_file(file.name).energy_unit not in (settings.energy_unit, form.unit):
        problem = Message(
            "{format} is always in {unit}; remove this file's energy_unit, and check its name",
            format=form.name,
            unit=form.unit,
        )
        raise InputError([Fault(file.name, problem)])
    return form


def readings(form: Format, file: SourceFile, report: Report) -> Iterator[Piece]:
    """Two blocks are parsed at a time, since neither fills two cores."""
    blocks = TextFile(file.name, file.path, None).blocks(BLOCK_BYTES)
    with ThreadPoolExecutor(2, "simel") as pool:
        for parsing in made_ahead(pool.submit(_parsed, form, file, *block) for block in blocks):
            rows, of_block = parsing.result()
            report.merge(of_block)
            if rows.height and not of_block.faults:
                yield Piece("meters", file.name, rows)


def _cells(form: Format, file: SourceFile, line: int, block: bytes) -> pl.DataFrame:
    """The fields that are needed, and `extra`, which is empty unless the file is of a wider format."""
    fields = [name if name != "-" else str(at) for at, name in enumerate([*form.fields.split(), "extra"])]
    first = head_text(file.head).strip().splitlines()[0]
    separator = separator_of(first)
    if 0 < block.count(separator.encode(), block.rfind(b"\n") + 1) < first.count(separator):
        problem = joined(
            ". ", [Message("the file ends in the middle of this row, so it is cut short"), GET_IT_AGAIN]
        )
        raise InputError([Fault(file.name, problem, line + block.count(b"\n"))])
    cells = pl.read_csv(
        block.replace(b'"', b""),
        has_header=False,
        separator=separator,
        schema=dict.fromkeys(fields, pl.String()),
        columns=[at for at, name in enumerate(fields) if not name.isdigit()],
        missing_columns="insert",
        extra_columns="ignore",
        truncate_ragged_lines=True,
    )
    beyond = "".join(first.split(separator)[len(fields) - 1 :]).strip('" ')
    cells = with_row_numbers(cells, line).with_columns(
        pl.col("point").str.strip_chars(" \t\x1a").fill_null(""),
        stamp=pl.concat_str(
            [name for name in _STAMP_FIELDS if name in cells], separator=";", ignore_nulls=True
        ),
        extra=pl.lit(beyond) if beyond else "extra",
    )
    return cells.filter((pl.col("point") != "") | (pl.col("stamp") != ""))


def _parsed(form: Format, file: SourceFile, line: int, block: bytes) -> tuple[pl.DataFrame, Report]:
    cells, report = _cells(form, file, line, block), Report()
    if cells.is_empty():
        return cells, report

    def refuse(is_bad: pl.Series, field: str, expected: Message) -> None:
        if is_bad.any():
            problem = Message(
                "expected {expected}, as the format {format} has it. {remedy}",
                expected=expected,
                format=form.name,
                remedy=GET_IT_AGAIN,
            )
            report.refuse_each(
                cells.filter(is_bad).with_columns(source_file=pl.lit(file.name)), problem, Message(field)
            )

    rows = _periods(cells["stamp"], form.minutes)
    problem = Message("at most {count} fields", count=len(form.fields.split()))
    refuse(cells["extra"].str.strip_chars() != "", "extra", problem)
    end = Message(
        "the end of a period of {minutes} minutes, year first, and then 1 in summer or 0 in winter",
        minutes=form.minutes,
    )
    refuse(rows["period"].is_null(), "stamp", end)
    places = 3 if form.unit == "kWh" else 0
    for field in ("in", "out"):
        texts = cells[field] if field in cells else pl.repeat("0", cells.height, eager=True)
        rows = rows.with_columns(_in_mwh(texts, places).alias(field))
        is_bad = rows[field].is_null() & texts.is_not_null()
        problem = Message(
            "{unit} with no sign, and at most {places} decimals after a point", unit=form.unit, places=places
        )
        refuse(is_bad, field, problem)
    for field in (field for field in ("in_quality", "out_quality", "method", "firm") if field in cells):
        rows = rows.with_columns(parse_integers(cells[field], Column(field, "integer", "")).values)
        refuse(rows[field].is_null() & rows["in"].is_not_null(), field, Message("a whole number"))
    if "reading_type" in cells:
        rows = rows.with_columns(cells["reading_type"].str.strip_chars().str.to_uppercase())
        refuse(~rows["reading_type"].is_in(["R", "E"]).fill_null(False), "reading_type", Message("R or E"))
    figures = {"energy_mwh": pl.col("out").fill_null(0) - pl.col("in"), "included_surplus_mwh": pl.col("out")}
    place = ("date", "period", "minutes", cells["point"], cells["source_row"])
    return rows.select(*place, **figures, quality=_quality(form, rows)), report


def _in_mwh(texts: pl.Series, places: int) -> pl.Series:
    """From a figure whose last decimal place is the Wh. A comma is refused: it might also mark thousands."""
    distinct = texts.unique().drop_nulls()
    plain = only(~distinct.str.contains("[-,]"), distinct)
    parsed = NumberReader(lambda: ".", False).parse(plain, Column("energy", "decimal", "", places=places))
    mwh = parsed.values.to_physical().cast(pl.Decimal(18, 0)) * _MWH_IN_A_WH
    return texts.replace_strict(distinct, mwh, default=None, return_dtype=mwh.dtype)


def _periods(stamps: pl.Series, minutes: int) -> pl.DataFrame:
    """Each distinct stamp is placed once. At a change of clocks, a period may end in either season."""
    distinct = stamps.unique()
    year, month, day, hour, minute, season = distinct.str.extract_groups(_STAMP).struct.unnest()
    clock = pl.format("{}-{}-{} {}:{}", year, month, day, hour, minute.fill_null("0"))
    is_summer = pl.lit(season == "1")
    end = clock.str.to_datetime("%Y-%m-%d %H:%M", strict=False) - pl.duration(hours=1 + is_summer)
    start = end - pl.duration(minutes=minutes)
    fits = (is_summer_time(end) == is_summer) | (is_summer_time(start) == is_summer)
    starts = pl.select(pl.when(fits & (end.dt.minute() % minutes == 0)).then(start)).to_series()
    days = local_days(starts)
    periods = (starts - day_starts_utc(days)).dt.total_minutes() // minutes + 1
    placed = pl.DataFrame({"date": days, "period": periods.cast(pl.Int32)})
    at = stamps.replace_strict(distinct, pl.int_range(len(distinct), eager=True), return_dtype=pl.UInt32)
    return placed[at].with_columns(minutes=minutes)


def _quality(form: Format, rows: pl.DataFrame) -> pl.Expr:
    """Null for a firm reading. An empty figure is missing, but F5D leaves `out` empty for no delivery."""

    def field(name: str) -> pl.Expr:
        return pl.col(name) if name in rows else pl.lit(None)

    is_empty = pl.col("in").is_null() | (pl.col("out").is_null() & (form.unit == "kWh"))
    return (
        pl.when(is_empty | (field("in_quality") >= _INVALID_FROM) | (field("out_quality") >= _INVALID_FROM))
        .then(pl.lit("invalid"))
        .when((field("method") > form.last_measured) | (field("reading_type") == "E"))
        .then(pl.lit("estimated"))
        .when((field("method") > form.last_firm) | (field("firm") == 0))
        .then(pl.lit("provisional"))
    )
