"""Drops the rows that are not data: blank ones, totals, comments and repeated headers."""

import polars as pl

from cuadre.core.tables import Column
from cuadre.messages import Message
from cuadre.reading.cells.columns import as_text
from cuadre.reading.cells.number_text import parse_number
from cuadre.reading.files.report import Report
from cuadre.reading.grids.headers import roles
from cuadre.reading.grids.words import NUMERIC_CELL, trimmed
from cuadre.reading.tables.layout import Layout

_TOTAL = r"(?i)^\W*(gran |grand |sub-?)?(total|totales|totals|suma|sum)\b|\btotal\W*$"
_COMMENT = (
    r"(?i)^\s*(#( |$)|```|\(?\*+\)? |(fuente|source|notas?|notes?): |(generado|generated|exportado|exported) "
    r"|(valores|datos|cifras|importes|values|figures) (expresad.s )?(en|in) )"
)
_HALF_A_LAST_PLACE = 0.0005
_BLANK = rf"^[-–—\s\x00\x1a\u200b\ufeff{NUMERIC_CELL}]*$"


def data_rows(cells: pl.DataFrame, layout: Layout, report: Report) -> tuple[pl.DataFrame, list[str]]:
    """The rows of data, and the text of the comments and of the first total's label."""
    suspect = _lacks_a_date(cells, layout) | _totals_its_day(cells, layout)
    if not suspect.any():
        return cells, []
    rows = cells.filter(suspect)
    texts = pl.DataFrame([as_text(column) for column in rows.drop("source_row")])
    texts = texts.select(pl.when(~pl.col(index).str.contains(_BLANK)).then(index) for index in texts.columns)
    filled = pl.sum_horizontal(pl.all().is_not_null())
    is_comment = (filled == 1) & pl.first().str.contains(_COMMENT)
    comments = texts.filter(is_comment).to_series().unique(maintain_order=True).to_list()
    is_total = texts.select(_is_total(layout)).to_series()
    is_skipped = texts.select((filled == 0) | is_comment.fill_null(False) | _is_header(layout)).to_series()
    is_data = ~pl.col("source_row").is_in(rows["source_row"].filter(is_skipped | is_total).implode())
    data, totals = cells.filter(is_data), rows["source_row"].filter(is_total).to_list()
    if data.height > 2 and data["source_row"][-1] in rows["source_row"] and _ends_in_its_sums(data, layout):
        data, totals = data.head(-1), sorted([*totals, data["source_row"][-1]])
    if totals:
        message = Message("row {row} was left out as a totals row", row=totals[0])
        if more := len(totals) - 1:
            message = Message(
                "row {row} was left out as a totals row, and {count:,} more like it",
                row=totals[0],
                count=more,
            )
        report.note("info", "totals_row", layout.grid.name, message, totals[0])
        first = texts.filter(rows["source_row"] == totals[0])
        comments += filter(None, first.select(pl.coalesce(pl.all())).row(0))
    return data, comments


def _lacks_a_date(cells: pl.DataFrame, layout: Layout) -> pl.Series:
    """A cheap first cut: a row with a date is data."""
    if (role := layout.dated_role) is None:
        return cells["source_row"].is_not_null()
    dates = cells[str(layout.positions[role])]
    if dates.dtype != pl.String:
        return dates.is_null()
    # Comparing is cheaper than matching, and settles every date that starts with a digit.
    undated = ((dates < "0") | (dates >= ":")).fill_null(True)
    if undated.any():
        undated &= (~dates.str.contains("[0-9]") | dates.str.contains(_TOTAL)).fill_null(True)
    return undated


def _totals_its_day(cells: pl.DataFrame, layout: Layout) -> pl.Series | bool:
    """A day's subtotal has its date, and its label in place of the period."""
    index = layout.positions.get("period", layout.positions.get("clock"))
    if index is None or (periods := cells[str(index)]).dtype != pl.String or not (periods >= ":").any():
        return False
    return periods.str.contains(_TOTAL).fill_null(False)


def _ends_in_its_sums(data: pl.DataFrame, layout: Layout) -> bool:
    """Where a label is absent, as after AutoSum, or could be a unit's code, the sums must tell."""
    decimals = [role for role, column in layout.table.columns.items() if column.type == "decimal"]
    numbers = {at for role in decimals for at in layout.columns_of(role)}
    texts = {at: as_text(data[str(at)]) for at in layout.read}
    last = {at: column.tail(1) for at, column in texts.items()}
    filled = {at for at, cell in last.items() if trimmed(cell[0] or "") and not cell.str.contains(_TOTAL)[0]}
    return bool(filled) and filled <= numbers and all(_adds_up(texts[at]) for at in filled)


def _adds_up(texts: pl.Series) -> bool:
    for mark in ".,":
        *figures, total = (
            parse_number(trimmed(text), "." if text.startswith(NUMERIC_CELL) else mark)
            for text in texts.fill_null("")
        )
        if total is not None and abs(sum(filter(None, figures)) - total) < _HALF_A_LAST_PLACE:
            return True
    return False


def _is_total(layout: Layout) -> pl.Expr:
    """A unit may be called TOTAL, so the row must also lack what a row of data has."""
    columns = roles(layout.table.name)
    required = {
        str(index): columns[role].type
        for role, index in layout.positions.items()
        if role == layout.dated_role or (role in layout.table.columns and _is_a_required_word(columns[role]))
    }
    periods = [str(layout.positions[role]) for role in ("period", "clock") if role in layout.positions]
    not_texts = [index for index in required if required[index] != "text"]
    in_place_of_a_value = pl.any_horizontal(False, *(_says_total(pl.col(at)) for at in not_texts + periods))
    nothing_else = pl.all_horizontal(
        True, *(_says_total(pl.col(at)) | pl.col(at).is_null() for at in required)
    )
    has_a_hole = pl.any_horizontal(pl.col(str(index)).is_null() for index in layout.positions.values())
    return pl.any_horizontal(_says_total(pl.all())) & (in_place_of_a_value | (nothing_else & has_a_hole))


def _says_total(cells: pl.Expr) -> pl.Expr:
    return cells.str.contains(_TOTAL).fill_null(False)


def _is_a_required_word(column: Column) -> bool:
    return not column.optional and column.type not in ("decimal", "integer")


def _is_header(layout: Layout) -> pl.Expr:
    """Files joined end to end repeat their header, or its first row if it has two."""
    return pl.all_horizontal(
        pl.lit(layout.headers[index])
        .str.starts_with(pl.col(str(index)).str.strip_chars(" \ufeff"))
        .fill_null(False)
        for index in layout.positions.values()
    )
