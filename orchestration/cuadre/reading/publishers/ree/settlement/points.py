"""Reads `cilupr` and `uprcupsCD`: the unit of each CIL, and of each CUPS of a direct consumer."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import polars as pl

from cuadre.core.periods import Month
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.values import written_day
from cuadre.reading.publishers.ree.settlement.links import span
from cuadre.reading.publishers.ree.settlement.member import Member, Schema

_SCHEMA: Schema = {"point": pl.String, "unit": pl.String, "valid_from": pl.Date, "valid_to": pl.Date}


def read_points(member: Member) -> Iterator[Piece]:
    """A member speaks only of its own month, and that of a later run replaces it whole."""
    rows, name = [], member.name
    if member.kind == "cilupr":
        for row, (text, point, _, unit) in member.rows("month;CIL;option;unit"):
            if day := written_day(f"{text}01"):
                rows.append((point, unit, day, Month(day.year, day.month).last_day, row))
            else:
                member.log.fault("expected a month as YYYYMM", row, "month", text)
    else:
        for row, (unit, point, _, start, end) in member.rows("unit;CUPS;holder;from;to", needed=2):
            first, last = span(member, start, end, row)
            rows.append(
                (point, unit, max(first, name.first_day or date.min), min(last, name.last_day or last), row)
            )
    piece = member.part("metering_points", _SCHEMA, [row for row in rows if all(row) and row[2] <= row[3]])
    yield replace(piece, family=f"{member.kind} {name.party} {name.first_day}", part=None)
