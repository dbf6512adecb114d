"""OMIE's marginal prices."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

import polars as pl

from cuadre.errors import Fault, InputError
from cuadre.periods import periods_in_day
from cuadre.readers.model import Piece, PublisherFormat, ReadContext, SourceFile


def _read(source: SourceFile, context: ReadContext) -> Iterator[Piece]:
    lines = source.path.read_text(encoding="latin-1").split()
    if lines[-1] != "*":
        raise InputError([Fault(source.name, "the file is cut short: its last line should be *")])
    rows = [line.split(";") for line in lines[1:-1]]
    day = date(*map(int, rows[0][:3]))
    minutes = {periods_in_day(day, 60): 60, periods_in_day(day, 15): 15}[len(rows)]
    frame = pl.DataFrame(
        [("day_ahead", day, int(row[3]), minutes, Decimal(row[5]), n) for n, row in enumerate(rows, 2)],
        schema={
            "market": pl.String,
            "date": pl.Date,
            "period": pl.Int32,
            "minutes": pl.Int32,
            "price_eur_mwh": pl.Decimal(18, 2),
            "source_row": pl.Int64,
        },
        orient="row",
    )
    version = re.search(r"\.(\d+)$", source.name)
    yield Piece("prices", source.name, frame, f"marginalpdbc {day}", int(version[1]) if version else 1)


MARGINALPDBC = PublisherFormat(
    "OMIE marginalpdbc", lambda source: source.head.startswith(b"MARGINALPDBC"), _read
)
