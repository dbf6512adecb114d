"""Reads OMIE's `INT_PBC_EV_H` report: a title line, a row of periods, and a row for each series."""

import re
from collections.abc import Iterator

from cuadre.messages import Message
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.grids.period_labels import period_label
from cuadre.reading.grids.words import plain_words
from cuadre.reading.publishers.common.file_log import LEAVE_IT_OUT, FileLog
from cuadre.reading.publishers.common.text import text_rows, without_empty_end
from cuadre.reading.publishers.common.values import PRICE_PLACES, exact, written_day
from cuadre.reading.publishers.omie.prices import Price, day_ahead_frame

TITLES = ("omie mercado de electricidad", "omel mercado de electricidad")
_EUR_MWH_PER_CENT_KWH = 10
# Before the Iberian market there was one price, with no country in its label.
_SPANISH_SERIES = re.compile(r"precio marginal (en el sistema espa\S* ?\S* )?(eur mwh|cent kwh)")


def read_report(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    (title_row, title), *rest = text_rows(source, log)
    written_date, subject = [*title, "", "", "", ""][3:5]
    if not plain_words(subject).startswith("precio del mercado diario"):
        problem = Message(
            "this OMIE report is not the day-ahead price, whose title is 'Precio del mercado diario'"
        )
        raise log.fault(problem, title_row, Message("title"), subject, LEAVE_IT_OUT)
    if (day := written_day(written_date)) is None:
        problem = Message("expected the delivery day, as DD/MM/YYYY")
        raise log.fault(problem, title_row, Message("date"), written_date)
    series = [(row, cells) for row, cells in rest if _SPANISH_SERIES.fullmatch(plain_words(cells[0]))]
    if len(series) != 1:
        problem = Message(
            "expected one row 'Precio marginal en el sistema español', not {count}", count=len(series)
        )
        raise log.fault(problem)
    row, cells = series[0]
    if row == rest[-1][0]:
        raise log.fault(Message("the file is cut short: other series should follow Spain's price"), row)

    labels, texts = without_empty_end(rest[0][1])[1:], without_empty_end(cells)[1:]
    if len(texts) != len(labels):
        problem = Message("expected {expected} prices, not {count}", expected=len(labels), count=len(texts))
        raise log.fault(problem, row)
    times = _EUR_MWH_PER_CENT_KWH if plain_words(cells[0]).endswith("cent kwh") else 1
    prices: list[Price] = [
        (_period(log, label, rest[0][0]), exact(log, text, PRICE_PLACES, row, label, times), row)
        for label, text in zip(labels, texts, strict=True)
    ]
    yield Piece("prices", source.name, day_ahead_frame(log, day, prices))


def _period(log: FileLog, label: str, row: int) -> int:
    named = period_label(label)
    if (period := (named and named.period) or parse_whole(label)) is None:
        raise log.fault(Message("expected a period, such as 1 or H1Q1"), row, value=label)
    return period
