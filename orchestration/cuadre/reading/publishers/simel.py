"""Reads the meter files of SIMEL and the distributors, a block of lines at a time.

They have no header and name no unit of measure, so only a file's name tells its format.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import polars as pl

from cuadre.core.settings.reading import ReadingSettings
from cuadre.core.tables import Column
from cuadre.errors import Fault, InputError
from cuadre.reading.cells.columns import parse_integers
from cuadre.reading.cells.numbers import NumberReader
from cuadre.reading.cells.times import day_starts_utc, is_summer_time, local_days
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.files.report import Report
from cuadre.reading.files.text import TextFile, head_text
from cuadre.reading.files.versions import SIMEL, name_and_version
from cuadre.reading.grids.delimited import separator_of
from cuadre.reading.grids.sheets import file_title, with_row_numbers
from cuadre.reading.publishers.common.file_log import GET_IT_AGAIN

BLOCK_BYTES = 48 << 20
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
    Format("MHCIL", 60, "point year month day hour season out - - reading"),
    Format("MCILQH", 15, "point year month day hour minute season out in - - - - reading"),
)


def format_of(file: SourceFile, settings: ReadingSettings) -> Format | None:
    """Refuses a file that has SIMEL's rows, and not its name."""
    text = head_text(file.head).strip()
    if not (_ROW.match(text) or (text and name_and_version(file.name)[0] == SIMEL)):
        return None
    prefix = re.split(r"[\W_]", file_title(file.name).upper())[0]
    if not (form := next((form for form in FORMATS if form.name == prefix), None)):
        problem = (
            "looks like a meter file of SIMEL, and only its name can tell the format, and kWh from Wh. "
            "Give it back its name, such as F1_0021_20251014_20251016.0, which starts with the format "
            f"({', '.join(form.name for form in FORMATS)}) and ends with the day of issue and the version. "
            "If it is of another format, add it to reading.ignore"
        )
        raise InputError([Fault(file.name, problem)])
    if settings.of_file(file.name).energy_unit not in (settings.energy_unit, form.unit):
        problem = f"{form.name} is always in {form.unit}; remove this file's energy_unit, and check its name"
        raise InputError([Fault(file.name, problem)])
    return form


def readings(form: Format, file: SourceFile, report: Report) -> Iterator[Piece]:
    # The field after the last must be empty, or else the file is of another format.
    fields = [name if name != "-" else str(at) for at, name in enumerate([*form.fields.split(), "extra"])]
    separator = separator_of(head_text(file.head))
    first = head_text(file.head).strip().splitlines()[0]
    is_too_wide = first.rstrip(f'{separator}" ').count(separator) > form.fields.count(" ")
    for line, block in TextFile(file.name, file.path, None).blocks(BLOCK_BYTES):
        if 0 < block.count(separator.encode(), block.rfind(b"\n") + 1) < first.count(separator):
            problem = f"the file ends in the middle of this row, so it is cut short. {GET_IT_AGAIN}"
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
        cells = cells.with_columns(
            pl.col("point").str.strip_chars(), extra=pl.lit("…") if is_too_wide else "extra"
        )
        is_blank = pl.col("season").is_null() & (pl.col("point").fill_null("") < "!")
        if (cells := with_row_numbers(cells, line).filter(~is_blank)).height:
            yield Piece("meters", file.name, _typed(form, cells, file.name, report))


def _typed(form: Format, cells: pl.DataFrame, name: str, report: Report) -> pl.DataFrame:
    """The block's rows; none if any is refused."""
    faults = report.fault_count

    def refuse(is_bad: pl.Series, field: str, expected: str) -> None:
        problem = f"expected {expected} in a file of format {form.name}. {GET_IT_AGAIN}"
        report.refuse_each(cells.filter(is_bad).with_columns(source_file=pl.lit(name)), problem, field)

    parts = [field for field in _STAMP_FIELDS if field in cells]
    cells = cells.with_columns(stamp=pl.concat_str(parts, separator=";", ignore_nulls=True))
    rows = _periods(cells["stamp"], form.minutes)
    refuse(cells["extra"].str.strip_chars() != "", "extra", f"at most {form.fields.count(' ') + 1} fields")
    refuse(cells["point"].is_null(), "point", "a CUPS or a CIL")
    end = f"the end of a period of {form.minutes} minutes, year first, and then 1 in summer or 0 in winter"
    refuse(rows["period"].is_null(), "stamp", end)
    places = 3 if form.unit == "kWh" else 0
    for field in ("in", "out"):
        texts = cells.get_column(field, default=pl.Series(dtype=pl.String).clear(cells.height))
        parsed = NumberReader(lambda: ".", False).parse(texts, Column(field, "decimal", "", places=places))
        rows = rows.with_columns(parsed.values.to_physical().cast(pl.Int64).alias(field))
        is_bad = (rows[field] < 0) | (rows[field].is_null() & texts.is_not_null())
        is_bad |= texts.str.contains(",", literal=True)  # It might mark decimals or thousands.
        refuse(is_bad, field, f"{form.unit} with no sign, and at most {places} decimals after a point")
    for field in (field for field in ("in_quality", "out_quality", "method", "firm") if field in cells):
        rows = rows.with_columns(parse_integers(cells[field], Column(field, "integer", "")).values)
        is_needed = rows[field.removesuffix("_quality")].is_not_null() if "_" in field else True
        refuse(rows[field].is_null() & is_needed, field, "a whole number")
    if "reading" in cells:
        rows = rows.with_columns(cells["reading"].str.strip_chars().str.to_uppercase())
        refuse(~rows["reading"].is_in(["R", "E"]).fill_null(False), "reading", "R or E")
    in_mwh, out_mwh = (pl.col(field).cast(pl.Decimal(18, 0)) * _MWH_IN_A_WH for field in ("in", "out"))
    return rows.select(
        *("date", "period", "minutes", cells["point"], cells["source_row"]),
        energy_mwh=out_mwh.fill_null(0) - in_mwh.fill_null(0),
        included_surplus_mwh=out_mwh,
        quality=_quality(form, rows),
    ).head(0 if report.fault_count > faults else cells.height)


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

    needed = {"in", "out"} & set(form.fields.split()) if form.unit == "kWh" else {"in"}
    is_empty = pl.any_horizontal(pl.col(needed).is_null())
    return (
        pl.when(is_empty | (field("in_quality") >= _INVALID_FROM) | (field("out_quality") >= _INVALID_FROM))
        .then(pl.lit("invalid"))
        .when((field("method") > form.last_measured) | (field("reading") == "E"))
        .then(pl.lit("estimated"))
        .when((field("method") > form.last_firm) | (field("firm") == 0))
        .then(pl.lit("provisional"))
    )
