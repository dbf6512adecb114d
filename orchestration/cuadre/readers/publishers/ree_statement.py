"""`reganecu` and `reganecuQH`, the entries that REE settles to one party."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from decimal import Decimal

from cuadre.periods import MADRID, local_time, period_of, periods_in_day
from cuadre.readers.model import Piece, PublisherFormat, ReadContext, SourceFile
from cuadre.readers.publishers.remarks import Remarks
from cuadre.readers.publishers.text import first_cell, head_rows, starred_rows
from cuadre.readers.publishers.values import (
    PRICE_PLACES,
    QUANTITY_PLACES,
    base_name,
    exact,
    number,
    table_frame,
    whole,
    written_day,
)
from cuadre.settings.publishers import IGNORED

_DATE, _HOUR, _UNIT, _ENERGY, _PRICE, _AMOUNT, _SEGMENT, _RUN = 0, 1, 2, 3, 5, 7, 10, 11
_AMOUNT_SIGN, _ENERGY_SIGN, _HOLDER, _ENTRY_CODE, _REPEATED_HOUR = 14, 15, 16, 19, 23
_FIELDS = 24
_SIGNS = {"1": 1, "+1": 1, "+": 1, "-1": -1, "-": -1, "0": 0, "": 0}
_COLUMNS = ("component", "unit", "date", "period", "minutes", "amount_eur", "quantity", "price", "source_row")


@dataclass(frozen=True)
class _Entry:
    cells: list[str]
    day: date
    period: int
    amount_eur: Decimal
    row: int


def _is_entry(cells: list[str]) -> bool:
    return len(cells) > _ENTRY_CODE and written_day(cells[_DATE].partition(" ")[0]) is not None


def _recognises(source: SourceFile) -> bool:
    if first_cell(source) in ("reganecu", "reganecuqh"):
        return True
    return "reganecu" in base_name(source.name).lower() and any(map(_is_entry, head_rows(source)))


def _read(source: SourceFile, context: ReadContext) -> Iterator[Piece]:
    remarks = Remarks(source.name, context)
    title = (
        first_cell(source) if first_cell(source).startswith("reganecu") else base_name(source.name).lower()
    )
    minutes = 15 if "reganecuqh" in title else 60
    statements = defaultdict(list)
    for entry in _entries(source, remarks, minutes):
        statements[entry.day, entry.cells[_HOLDER]].append(entry)
    remarks.raise_faults()
    if not statements:
        remarks.note("info", "not_read", "The statement has no entries.")
    for (day, holder), entries in statements.items():
        rows = [
            (*key, minutes, *_summed(remarks, same)) for key, same in _by_component(remarks, entries).items()
        ]
        remarks.raise_faults()
        family = f"reganecu {day} {holder} {minutes}"
        frame = table_frame("statement", _COLUMNS, rows)
        yield Piece("statement", source.name, frame, family, _run_rank(source.name, entries[0]))


def _entries(source: SourceFile, remarks: Remarks, minutes: int) -> Iterator[_Entry]:
    in_header = True
    for row, cells in starred_rows(source, remarks, has_title=False):
        in_header = in_header and not any(cells[_AMOUNT + 1 :]) and not _is_entry(cells)
        if in_header:
            continue
        if not _is_entry(cells) or any(cells[_FIELDS:]):
            remarks.fault(f"expected {_FIELDS} fields, the first a date", row, value=";".join(cells))
            continue
        cells = cells + [""] * (_FIELDS - len(cells))
        amount_eur = exact(remarks, cells[_AMOUNT], PRICE_PLACES, row, "amount")
        sign = _SIGNS.get(cells[_AMOUNT_SIGN])
        if sign is None or (amount_eur and not sign):
            remarks.fault("expected 1 or -1", row, "sign of amount", cells[_AMOUNT_SIGN])
        elif amount_eur < 0:
            remarks.fault("expected no sign, which has a field of its own", row, "amount", cells[_AMOUNT])
        elif place := _day_and_period(remarks, cells, minutes, row):
            yield _Entry(cells, *place, sign * amount_eur, row)


def _day_and_period(remarks: Remarks, cells: list[str], minutes: int, row: int) -> tuple[date, int] | None:
    written_date, _, clock = cells[_DATE].partition(" ")
    day = written_day(written_date) or date.min
    if minutes == 60 or not clock:
        period, last = whole(cells[_HOUR]), periods_in_day(day, minutes)
        if period is not None and 1 <= period <= last:
            return day, period
        remarks.fault(f"expected 1 to {last}", row, "hour", cells[_HOUR])
        return None
    match = re.fullmatch("([01]?[0-9]|2[0-3]):(00|15|30|45)(?::00)?", clock)
    if match is None:
        remarks.fault("expected the start of a quarter-hour", row, "date", cells[_DATE])
        return None
    local = datetime.combine(day, time(int(match[1]), int(match[2])))
    first, second = (
        local.replace(tzinfo=MADRID, fold=fold).astimezone(UTC).replace(tzinfo=None) for fold in (0, 1)
    )
    if local_time(first) != local:
        remarks.fault("the clocks skipped this time", row, "date", cells[_DATE])
    elif first != second and cells[_REPEATED_HOUR] not in ("1", "2"):
        remarks.fault("expected 1 or 2 in the last field, as this time came twice", row, "date", cells[_DATE])
    return period_of(second if cells[_REPEATED_HOUR] == "2" else first, minutes)


def _by_component(remarks: Remarks, entries: list[_Entry]) -> dict[tuple[str, str, date, int], list[_Entry]]:
    components = remarks.context.settings.publishers.statement_segments
    mapped, unmapped = defaultdict(list), defaultdict(list)
    for entry in entries:
        segment = entry.cells[_SEGMENT]
        component = components.get(f"{segment}/{entry.cells[_ENTRY_CODE]}") or components.get(segment)
        if component is None:
            unmapped[segment].append(entry)
        elif component != IGNORED and not entry.cells[_UNIT]:
            remarks.fault("expected a unit's code", entry.row, "unit", "")
        elif component != IGNORED:
            mapped[component, entry.cells[_UNIT], entry.day, entry.period].append(entry)
    for segment, left_out in unmapped.items():
        codes = ", ".join(sorted({entry.cells[_ENTRY_CODE] for entry in left_out}))
        remarks.note(
            "warning",
            "unmapped_segment",
            f"{len(left_out)} entries of segment {segment} (entry codes {codes}) are not compared with the "
            f'ledger. Map it to a component, or to "{IGNORED}", in publishers.statement_segments.',
            delivery_date=left_out[0].day,
            source_row=left_out[0].row,
            amount_eur=sum(entry.amount_eur for entry in left_out),
        )
    return mapped


def _summed(remarks: Remarks, entries: list[_Entry]) -> tuple[Decimal, Decimal | None, Decimal | None, int]:
    """Amount, quantity, price and row. The last two are null where the entries do not give them exactly."""
    amount_eur = sum((entry.amount_eur for entry in entries), Decimal(0))
    quantity = None
    if all(_SIGNS.get(entry.cells[_ENERGY_SIGN]) and entry.cells[_ENERGY] for entry in entries):
        quantity = Decimal(0)
        for entry in entries:
            energy_mwh = exact(remarks, entry.cells[_ENERGY], QUANTITY_PLACES, entry.row, "energy")
            quantity += _SIGNS[entry.cells[_ENERGY_SIGN]] * abs(energy_mwh)
    price, *others = {number(entry.cells[_PRICE]) for entry in entries}
    in_cents = (
        not others and price is not None and price.adjusted() < 9 and round(price, PRICE_PLACES) == price
    )
    return amount_eur, quantity, price if in_cents else None, entries[0].row


def _run_rank(name: str, entry: _Entry) -> int:
    """A1 < C1 < A2 < C2… An entry holds its run's number, but only the name holds the letter."""
    named = re.search("(?<![a-z0-9])([ac])([1-9])_reganecu", base_name(name).lower())
    return 2 * int(named[2]) - (named[1] == "a") if named else 2 * (whole(entry.cells[_RUN]) or 0)


REGANECU = PublisherFormat("REE reganecu", _recognises, _read)
