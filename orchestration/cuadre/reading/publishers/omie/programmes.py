"""Reads OMIE's unit programmes: `pdbf`, `pdvd`, `phf` and `phfc`. Their quantity is power."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import polars as pl

from cuadre.core.periods import periods_in_day
from cuadre.messages import Message
from cuadre.reading.cells.columns import mapped
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece, SourceFile
from cuadre.reading.publishers.common.columns import (
    as_decimals,
    as_energy,
    fault_rows,
    sum_shared_keys,
    text_grid,
)
from cuadre.reading.publishers.common.file_log import FileLog
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.common.markets import INTRADAY_QUARTERS_FROM, period_minutes, require_whole_day
from cuadre.reading.publishers.common.text import CUT_SHORT, first_cell
from cuadre.reading.publishers.common.values import (
    QUANTITY_PLACES,
    base_name,
    day_of,
    omie_version,
    written_day,
)

SESSIONS = "OMIE sessions"
PROGRAMMES = {"pdbf": "PDBF", "pdvd": "PDVP", "phf": "PHFC", "phfc": "PHFC"}
_DAILY_FIELDS = ("year", "month", "day", "period", "unit", "power_mw")
_SESSION_FIELDS = ("year", "month", "day", "period", "session", "unit", "power_mw")


def read_programme(source: SourceFile, log: FileLog) -> Iterator[Piece]:
    kind = first_cell(source)
    rows = _typed(_body(source, log, kind), log).with_columns(programme=pl.lit(PROGRAMMES[kind]))
    if rows.is_empty():
        log.note("warning", "not_read", Message("The programme has no rows."))
    for (day,), of_day in rows.partition_by("date", as_dict=True).items():
        periods = of_day["period"].unique().sort().to_list()
        minutes = (
            15 if "session" in rows and day >= INTRADAY_QUARTERS_FROM else period_minutes(day, periods[-1])
        )
        last = periods_in_day(day, minutes)
        problem = Message("expected 1 to {last}", last=last)
        fault_rows(log, of_day, ~pl.col("period").is_between(1, last), Message("period"), problem)
        log.raise_faults()
        energies = as_energy(log, of_day.with_columns(minutes=pl.lit(minutes, pl.Int32)), "power_mw")
        energies = sum_shared_keys(log, energies, ("programme", "unit"), Message("offer type"))
        if "session" not in rows:
            require_whole_day(log, day, periods, minutes)
            yield Piece("schedules", source.name, energies, f"{kind} {day}", omie_version(source.name))
            continue
        if of_day["session"].n_unique() > 1:
            problem = Message(
                "expected one session of {day}: each gives the whole programme, not a change", day=day
            )
            raise log.fault(problem, remedy=Message("Keep each session in a file of its own"))
        version = _session_version(source.name, kind == "phfc", rows, day)
        # A session replaces the earlier ones only in the periods that it covers.
        for (period,), of_period in energies.partition_by("period", as_dict=True).items():
            family = f"OMIE PHFC {day} {period}/{minutes}"
            yield Piece("schedules", source.name, of_period, family, version, SESSIONS)


def join_sessions(joining: Joining) -> None:
    """A session need not cover its whole day, but all the day's sessions together should."""
    days: dict[tuple[date, int], dict[int, str]] = defaultdict(dict)
    for piece in joining.pieces(SESSIONS):
        rows = piece.rows()
        day, minutes, period = rows.select("date", "minutes", "period").row(0)
        days[day, minutes][period] = piece.source_file
        joining.stores["schedules"].add(piece.source_file, rows, is_published=True)
    for (day, minutes), files in days.items():
        then = Message("No other session's file gives it, so every unit's PHFC there counts as zero.")
        joining.log_of(files[min(files)]).note_absent_periods(day, minutes, files, then, reads_as_none=True)


def _body(source: SourceFile, log: FileLog, kind: str) -> pl.DataFrame:
    grid = text_grid(source, log)
    if grid.item(-1, "0") != "*":
        raise log.fault(CUT_SHORT, grid.item(-1, "source_row"))
    fields = _SESSION_FIELDS if PROGRAMMES[kind] == "PHFC" else _DAILY_FIELDS
    cells = {name: pl.col(str(n)) if str(n) in grid else pl.lit("") for n, name in enumerate(fields)}
    body = grid[1:-1].select("source_row", **cells)
    # PDVD's second line is its time of issue, which has a number where a row has its unit.
    has_issue_line = kind == "pdvd" and body.height and not re.search("[A-Za-z]", body.item(0, "unit"))
    return body[1:] if has_issue_line else body


def _typed(body: pl.DataFrame, log: FileLog) -> pl.DataFrame:
    body = body.with_columns(date=pl.concat_str("year", "month", "day", separator=";"))
    typed = {"date": mapped(body["date"], lambda text: day_of(*text.split(";", 2)), pl.Date())}
    problem = Message("expected year;month;day")
    fault_rows(log, body, pl.lit(typed["date"].is_null()), Message("date"), problem)
    fault_rows(log, body, pl.col("unit") == "", Message("unit"), Message("expected a unit's code"))
    for name in (name for name in (Message("period"), Message("session")) if name in body):
        typed[name] = mapped(body[name], parse_whole, pl.Int32())
        fault_rows(log, body, pl.lit(typed[name].is_null()), name, Message("expected a whole number"))
    return as_decimals(log, body, {"power_mw": QUANTITY_PLACES}, usual_mark=".").with_columns(**typed)


def _session_version(name: str, is_round: bool, rows: pl.DataFrame, day: date) -> int:
    """The continuous market's rounds close last. Then rank the session's day, its number and its version."""
    named = re.search(r"(?<![0-9])([0-9]{8})[0-9]{2}(?![0-9])", base_name(name))
    days: list[date] = rows["date"].unique().sort().to_list()
    # An auction may reach back into the eve; a round may reach into the next day.
    own_day = (written_day(named[1]) if named else None) or days[0 if is_round else -1]
    days_late = max(-1, min(1, (own_day - day).days))
    session: int = rows.select(pl.max("session")).item()
    return ((is_round * 10 + days_late + 1) * 1000 + session) * 100 + omie_version(name)
