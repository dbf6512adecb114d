"""Keeps one energy from being paid twice when two sources give it under different keys.

A source is a file's rows of one resolution and one unit of measure. Two sources meet where they speak of the
same unit, kind and quarter-hour. If no column tells their rows apart there, the energy counts once when
their totals agree and one of them says all that the other does. Otherwise both are named in a refusal.
"""

from collections.abc import Collection

import polars as pl

from cuadre.core.tables import Table
from cuadre.findings import Severity
from cuadre.messages import Message, either
from cuadre.reading.files.report import Report, Row
from cuadre.reading.files.versions import with_versions
from cuadre.reading.storing.keys import SIGNED_TABLES, described, other_place

_TIME = ("date", "period", "minutes")
_SIZES = ("energy_mwh", "power_mw", "assigned_mw", "amount_eur")
_SOURCE = ("source_file", "minutes", "is_power")
# Half of a last decimal, and a little for the floats in which sizes are compared.
_ROUNDING = 0.00051
_START = pl.col("start_utc")


def second_copies(
    table: Table, stored: pl.LazyFrame, published: Collection[str], report: Report
) -> pl.Series:
    """The positions of the rows to leave out. `published` names the files that a publisher wrote."""
    claims = _contested(table, stored)
    if claims.is_empty():
        return pl.Series(dtype=pl.get_index_type())
    pairs = _pairs(table, claims, published)
    covered = pairs.filter("has_same_details", "is_covered")
    copies = covered["row"].unique().sort()
    message = Message(
        "repeats in {count:,} of its rows what another source gives (see {other}); it counts only there"
    )
    _note(report, covered, "info", "counted_once", message)

    # Each pair is there both ways round. Rows of one key are the business of `keys`.
    pairs = pairs.filter(
        ~pl.col("row").is_in(copies.implode()),
        ~pl.col("row_other").is_in(copies.implode()),
        pl.col("source") > pl.col("source_other"),
        pl.col("key") != pl.col("key_other"),
    )
    is_double = pl.col("has_same_details") | (pl.col("is_equal") & pl.col("is_foreign"))
    doubles = pairs.filter(is_double).unique(["source_file", "source_row"], keep="first", maintain_order=True)
    report.refuse_each(doubles, lambda row: _double(table, row))
    in_doubt = (pl.col("is_equal") | pl.col("is_foreign")) & ~pl.all_horizontal("^is_published.*$")
    message = Message(
        "covers in {count:,} of its rows the same unit and time as another file. They differ in an optional "
        "column, so both count; check row {source_row} against {other}"
    )
    # The finding marks the lines of its row's unit and day, so each of those needs one.
    _note(
        report,
        pairs.filter(~is_double, in_doubt),
        "warning",
        "possible_double_count",
        message,
        "item",
        "date",
    )
    return copies


def _required(table: Table) -> list[str]:
    return [name for name in table.key if name not in _TIME and not table.columns[name].optional]


def _optional(table: Table) -> list[str]:
    return [name for name in table.key if table.columns[name].optional]


def _contested(table: Table, stored: pl.LazyFrame) -> pl.DataFrame:
    """What each row claims for each period, in the hours of which several sources speak."""
    is_power = pl.col("power_mw").is_not_null() if "power_mw" in table.columns else pl.lit(False)
    defaults = (pl.col(c.name).fill_null(c.default) for c in table.columns.values() if c.default is not None)
    rows = stored.with_row_index("row").with_columns(*defaults, is_power=is_power)
    # `compare` refuses a day's or a month's total that overlaps other rows, once it knows their concepts.
    rows = rows.filter(pl.col("minutes") <= 60)
    sources = rows.select(_SOURCE).unique().collect(engine="streaming").sort(_SOURCE).with_row_index("source")
    if sources.height < 2 or (not _optional(table) and sources["minutes"].n_unique() < 2):
        return pl.DataFrame()
    item = [*_required(table), *([pl.col("energy_mwh") < 0] if table.name in SIGNED_TABLES else [])]
    rows = rows.join(sources.lazy(), _SOURCE).with_columns(item=pl.struct(item).hash())
    rows = rows.with_columns(key=pl.struct("item", "start_utc", "minutes", *_optional(table)).hash())
    claims = _activation_claims(rows) if table.name == "tertiary_activations" else _plain_claims(table, rows)
    claims = claims.filter(pl.col("size") != 0).with_columns(hour=_START.dt.truncate("1h"))
    hours = claims.group_by("item", "hour").agg(shared=pl.col("source").min() != pl.col("source").max())
    shared = hours.filter("shared").collect(engine="streaming")
    if shared.is_empty():
        return pl.DataFrame()
    claims = claims.join(shared.lazy(), ["item", "hour"], how="semi")
    return claims.sort("source", "source_row", "start_utc", "row").with_row_index("claim").collect()


def _plain_claims(table: Table, rows: pl.LazyFrame) -> pl.LazyFrame:
    name = next(name for name in _SIZES if name in table.columns)
    hours = pl.col("minutes") / 60 if name.endswith("_mw") else 1
    return rows.with_columns(size=pl.col(name).cast(pl.Float64) * hours)


def _activation_claims(rows: pl.LazyFrame) -> pl.LazyFrame:
    """A direct activation in MW delivers in the rest of its quarter-hour, and in all of the next."""
    power = pl.col("power_mw").cast(pl.Float64)
    has_two_quarters = (pl.col("kind") == "direct") & pl.col("is_power")
    minutes = 15 - pl.col("start_minute").fill_null(0)
    own = rows.with_columns(
        size=pl.coalesce(power * minutes / 60, pl.col("energy_mwh").cast(pl.Float64).abs()),
        quarter=pl.when(has_two_quarters).then(pl.lit("q0")).otherwise("quarter"),
    )
    following = rows.filter(has_two_quarters).with_columns(
        size=power / 4, quarter=pl.lit("q1"), start_utc=_START + pl.duration(minutes=15)
    )
    return pl.concat([own, following])


def _pairs(table: Table, claims: pl.DataFrame, published: Collection[str]) -> pl.DataFrame:
    """Every two claims of different sources that overlap in time, with how they compare."""
    quarters = (
        with_versions(claims)
        .with_columns(
            is_published=pl.col("source_file").is_in(list(published)),
            slot=pl.int_ranges(pl.col("minutes") // 15),
        )
        .explode("slot")
    )
    quarters = quarters.with_columns(slot=pl.col("slot") + _START.dt.minute() // 15)
    pairs = quarters.join(quarters, ["item", "hour", "slot"], suffix="_other")
    pairs = pairs.filter(pl.col("source") != pl.col("source_other"))

    # A source that has both keys shows that they are two things.
    is_same_form = ~_differs("minutes", "is_power")
    listed = claims.select(pl.struct("source", "key").hash()).to_series().implode()
    has_both = pl.any_horizontal(
        pl.struct(source=source, key=key).hash().is_in(listed)
        for source, key in (("source", "key_other"), ("source_other", "key"))
    )
    pairs = pairs.filter(~has_both | ~(is_same_form | _differs("key")))

    details = [name for name in table.columns if name not in (*_TIME, *_SIZES, *_required(table))]
    pairs = pairs.sort("claim", "claim_other").with_columns(
        has_same_details=~_differs(*_optional(table)),
        is_foreign=~is_same_form | _differs("is_published") | (~_differs("stem") & _differs("version")),
        span=pl.when(pl.max_horizontal("minutes", "minutes_other") == 15).then("slot"),
    )
    pairs = pairs.filter(pl.col("has_same_details") | _differs("source_file"))
    overlap = ("source", "source_other", "item", "hour", "span", "has_same_details")
    own, other = (
        pl.col(f"size{side}").filter(pl.col(f"claim{side}").is_first_distinct()).sum()
        for side in ("", "_other")
    )
    is_equal = (own - other).abs() <= _ROUNDING * pl.len()
    is_coarser = pl.col("minutes") > pl.col("minutes_other")
    says_more = _fills(details, "", "_other") | _differs(*details) | (_differs("minutes") & ~is_coarser)
    says_less = _fills(details, "_other", "") | is_coarser
    is_superseded = ~says_more.any() & (says_less | (pl.col("source") > pl.col("source_other"))).any()
    verdicts = pairs.group_by(overlap).agg(is_equal=is_equal, is_covered=is_equal & is_superseded)
    return pairs.join(verdicts, overlap, nulls_equal=True, maintain_order="left")


def _differs(*names: str) -> pl.Expr:
    """Whether both rows of a pair fill some column, and with different values."""
    unequal = ((pl.col(name) != pl.col(f"{name}_other")).fill_null(False) for name in names)
    return pl.any_horizontal(pl.col("row").is_null(), *unequal)


def _fills(names: list[str], side: str, other_side: str) -> pl.Expr:
    """Whether one row of a pair fills a column that the other leaves empty."""
    alone = (pl.col(name + side).is_not_null() & pl.col(name + other_side).is_null() for name in names)
    return pl.any_horizontal(pl.col("row").is_null(), *alone)


def _double(table: Table, row: Row) -> Message:
    item = described(row, (*_required(table), "date", "period"))
    remedy = Message("Keep one of them: delete the rows, or add a file to reading.ignore in cuadre.toml")
    unfilled = [name for name in _optional(table) if (row[name] is None) != (row[f"{name}_other"] is None)]
    if unfilled and row["has_same_details"]:
        remedy += Message(
            ". If they are two different things, fill in {columns} in both", columns=either(unfilled)
        )
    figures = Message("the same total") if row["is_equal"] else Message("another figure")
    return Message(
        "{place} gives {figures} for the same time ({item}), and both would be paid. {remedy}",
        place=other_place(row),
        figures=figures,
        item=item,
        remedy=remedy,
    )


def _note(
    report: Report, pairs: pl.DataFrame, severity: Severity, check_id: str, message: Message, *by: str
) -> None:
    firsts = pl.col("source_row", "source_row_other", *(["unit"] if by and "unit" in pairs else [])).first()
    by_files = pairs.group_by("source_file", "source_file_other", *by, maintain_order=True)
    for row in by_files.agg(firsts, count=pl.col("row").n_unique()).iter_rows(named=True):
        text = Message(message.template, **row, other=other_place(row))
        place = {"unit": row.get("unit"), "delivery_date": row.get("date")}
        report.note(severity, check_id, row["source_file"], text, row["source_row"], **place)
