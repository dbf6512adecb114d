"""Reads each unit's BRP, zone, instrumental unit and metering points, and its entry in REE's register."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import polars as pl

from cuadre.core.periods import Month
from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_number
from cuadre.reading.files.model import Piece
from cuadre.reading.files.report import expected_one_of
from cuadre.reading.publishers.common.values import QUANTITY_PLACES, written_day
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member, Schema

_LINK_SCHEMA: Schema = {
    "issued_for": pl.Date,
    "unit": pl.String,
    "code": pl.String,
    "first_day": pl.Date,
    "last_day": pl.Date,
    "share": FIGURE,
}
_POINT_SCHEMA: Schema = {"point": pl.String, "unit": pl.String, "valid_from": pl.Date, "valid_to": pl.Date}
_LINK_LAYOUT = Message("unit EIC;unit;EIC;code;from;to;percent")
_REGISTER_LAYOUT = Message(
    "unit;type of offer;description;company;unit EIC;holder EIC;type of settlement;holder;system"
)
_EIC = re.compile(r"[0-9]{2}[A-Z][A-Z0-9-]{13}")
_ANY_DATE = re.compile(r"[0-9]{1,2}/[0-9]{1,2}/([0-9]{4})( .*)?")


def read_links(member: Member) -> Iterator[Piece]:
    """`suliunzo` and `zonaunid` tie a unit, or a share of it, to a BRP or to a zone, between two days."""
    rows = []
    for row, (_, unit, _, code, start, end, share) in member.rows(_LINK_LAYOUT, needed=4):
        percent = member.figure(share, row, Message("percentage"), QUANTITY_PLACES)
        part = None if percent == 100 else percent
        if not unit:
            member.log.fault(Message("expected a unit's code"), row, Message("unit"), "")
        elif part is not None and not 0 <= part <= 100:
            member.log.fault(Message("expected 0 to 100"), row, Message("percentage"), share)
        elif code and code != "SZR" and part != 0:
            rows.append((member.name.first_day, unit, code, *_span(member, start, end, row), part, row))
    yield member.part("units", _LINK_SCHEMA, rows)


def read_instrumental_units(member: Member) -> Iterator[Piece]:
    """REE's model does not list the fields of `BRPupdsv`, so they are told apart by their form."""
    rows = []
    for row, cells in member.body:
        # A number of five digits could be a spreadsheet's day, but is likelier to be no day at all.
        dates = [cell for cell in cells if len(cell) > 5 and (_ANY_DATE.fullmatch(cell) or written_day(cell))]
        words = [cell for cell in cells if cell and cell not in dates and parse_number(cell) is None]
        codes = [word for word in words if not _EIC.fullmatch(word)]
        if len(codes) != 2:
            message = Message(
                "It is not read: row {row} should name a unit and its instrumental unit, but it is "
                "{text!r}. A unit that carries imbalances is taken as instrumental.",
                row=row,
                text=";".join(cells),
            )
            member.log.note("warning", "not_read", message, source_row=row)
            return
        start, end, *_ = *dates, "", ""
        rows.append((member.name.first_day, *codes, *_span(member, start, end, row), None, row))
    yield member.part("instrumental_units", _LINK_SCHEMA, rows)


def read_register(member: Member) -> Iterator[Piece]:
    """`uprogram` lists every unit of the system."""
    rows = []
    for row, cells in member.body:
        if len(cells) < 3:
            member.log.fault(expected_one_of(_REGISTER_LAYOUT), row, value=";".join(cells))
            continue
        # A name may hold the separator, so the last fields are found by their place after the EICs.
        last_eic = max((index for index, cell in enumerate(cells) if _EIC.fullmatch(cell)), default=5)
        holder, system, *_ = *cells[max(last_eic, 5) + 2 :], "", ""
        rows.append((*cells[:3], holder, system, row))
    schema = dict.fromkeys(("unit", "offer_type", "description", "holder", "system"), pl.String)
    yield member.part("units", schema, rows, "")


def read_points(member: Member) -> Iterator[Piece]:
    """The unit of each CIL or direct consumer's CUPS, in its month alone. A later run replaces it whole."""
    rows, name = [], member.name
    if member.kind == "cilupr":
        for row, (text, point, _, unit) in member.rows(Message("month;CIL;option;unit")):
            if day := written_day(f"{text}01"):
                rows.append((point, unit, day, Month(day.year, day.month).last_day, row))
            else:
                member.log.fault(Message("expected a month as YYYYMM"), row, Message("month"), text)
    else:
        for row, (unit, point, _, start, end) in member.rows(Message("unit;CUPS;holder;from;to"), needed=2):
            first, last = _span(member, start, end, row)
            first, last = max(first, name.first_day or first), min(last, name.last_day or last)
            rows.append((point, unit, first, last, row))
    rows = [row for row in rows if all(row) and row[2] <= row[3]]
    piece = member.part("metering_points", _POINT_SCHEMA, rows)
    yield replace(piece, family=f"{member.kind} {name.party} {name.first_day}", part=None)


def _span(member: Member, start: str, end: str, row: int) -> tuple[date, date]:
    """REE writes a span with no end as ending in the year 4000."""
    days = []
    for text, column, unbounded in ((start, Message("from"), date.min), (end, Message("to"), date.max)):
        day, far = written_day(text), _ANY_DATE.fullmatch(text)
        if day is None and text and not (far and not 1990 <= int(far[1]) < 2100):
            member.log.fault(Message("expected a date as DD/MM/YYYY"), row, column, text)
        days.append(day or unbounded)
    return days[0], days[1]
