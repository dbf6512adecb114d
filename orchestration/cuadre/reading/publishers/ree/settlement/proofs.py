"""Checks a statement against REE's totals and counts, `liquidia` and `numraecu`, for missing entries."""

from collections.abc import Iterator
from decimal import Decimal

import polars as pl

from cuadre.core.periods import Month
from cuadre.errors import Fault
from cuadre.messages import Message, either
from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member, latest
from cuadre.reading.publishers.ree.settlement.names import run_rank

_RECORD_TYPE, _AMOUNTS, _SEGMENT = 0, (7, 8, 9), 14
_SPAN_SCHEMA = {"date": pl.Date, "last_day": pl.Date}
# A total has three decimals, and an entry two.
_LEEWAY_EUR = Decimal("0.01")
_REMEDY = Message(
    "Give the whole zip as REE sent it. To compare only the entries that you have, list this file in the "
    "setting reading.ignore."
)


def read_totals(member: Member) -> Iterator[Piece]:
    days, rows = (member.name.first_day, member.name.last_day), []
    for row, cells in member.body:
        # A row with no segment is a heading, or a total of several.
        if len(cells) > _SEGMENT and (segment := cells[_SEGMENT].upper()) not in ("", "TOTAL", "SEGMENTO"):
            receivable, payable, net = (
                member.figure(cells[n], row, Message("field {number}", number=n + 1)) for n in _AMOUNTS
            )
            net = abs(receivable or Decimal(0)) - abs(payable or Decimal(0)) if net is None else net
            rows.append((*days, cells[_RECORD_TYPE], segment, cells[_AMOUNTS[-1]], net, row))
    if None in days:
        message = Message("It is not read: only REE's own name for it says its days.")
        member.log.note("warning", "not_read", message)
    else:
        texts = dict.fromkeys(("record_type", "segment", "as_typed"), pl.String)
        yield member.part("statement", _SPAN_SCHEMA | texts | {"total_eur": FIGURE}, rows)


def read_counts(member: Member) -> Iterator[Piece]:
    rows = []
    for row, (written, text) in member.rows(Message("date;number of entries")):
        if (count := parse_whole(text)) is None:
            member.log.fault(Message("expected a whole number"), row, Message("number of entries"), text)
        elif day := member.day(written, row):
            rows.append((day, day, count, row))
    if len(rows) == 1 and member.name.first_day and member.name.last_day:
        # One count in a file of many days is of them all.
        rows = [(member.name.first_day, member.name.last_day, *rows[0][2:])]
    yield member.part("statement", _SPAN_SCHEMA | {"count": pl.Int64}, rows)


def prove_complete(joining: Joining, entries: pl.DataFrame) -> None:
    """Refuses a statement that REE's totals or counts contradict, and says whether they cover it."""
    proofs = {kind: latest(joining, kind, "party", *_SPAN_SCHEMA) for kind in _CHECKS}
    for (party,), of_party in entries.partition_by("party", as_dict=True).items():
        run = max(of_party["run"].unique(), key=run_rank)
        of_run, fault_count = of_party.filter(run=run), joining.report.fault_count
        days = set(of_party.filter(pl.col("entries") > 0)["date"])
        unproved = {kind: set(days) for kind in proofs}
        for kind, proof in proofs.items():
            spans = [] if proof is None else proof.filter(party=party, run=run).partition_by(*_SPAN_SCHEMA)
            for stated in spans:
                within = of_run.filter(pl.col("date").is_between(*stated.select(*_SPAN_SCHEMA).row(0)))
                joining.report.refuse(*_CHECKS[kind](stated, within, joining.month))
                unproved[kind] -= set(within["date"])
        log = joining.log_of(of_run.sort(pl.col("entries") == 0, "source_file").item(0, "source_file"))
        if lacking := [kind for kind, left in unproved.items() if left]:
            count = len(set().union(*unproved.values()))
            message = Message(
                "An entry of the statement could be missing unnoticed: {count} of its {days} days are not "
                "covered by {files} of the same run. Give the whole zip as REE sent it.",
                count=count,
                days=len(days),
                files=either(lacking),
            )
            log.note("warning", "statement_unproved", message)
        elif days and fault_count == joining.report.fault_count:
            message = Message(
                "No entry of run {run} is missing: its {count:,} entries agree with REE's counts and with "
                "its totals by segment.",
                run=run,
                count=of_run["entries"].sum(),
            )
            log.note("info", "statement_complete", message)


def _wrong_totals(totals: pl.DataFrame, entries: pl.DataFrame, month: Month) -> Iterator[Fault]:
    name, first_day, last_day = totals.select("source_file", *_SPAN_SCHEMA).row(0)
    found = dict(entries.filter(pl.col("entries") > 0).group_by("segment").agg(pl.sum("amount_eur")).rows())
    for segment in sorted(found.keys() | set(totals["segment"])):
        stated, found_eur = totals.filter(segment=segment), found.get(segment, Decimal(0))
        # REE's model does not say whether the types of record are parts of a total or repeat it.
        by_type = stated.group_by("record_type", maintain_order=True).agg(pl.sum("total_eur"))["total_eur"]
        readings = [*by_type, by_type.sum()]
        if all(abs(total_eur - found_eur) >= _LEEWAY_EUR for total_eur in readings):
            row, as_typed = stated.select("source_row", "as_typed").row(0) if stated.height else (None, None)
            problem = Message(
                "REE's total of segment {segment} from {first_day} to {last_day} is {total_eur:,.2f} EUR, "
                "but its entries add up to {found_eur:,.2f} EUR, so some are missing or altered. {remedy}",
                segment=segment,
                first_day=first_day,
                last_day=last_day,
                total_eur=readings[0],
                found_eur=found_eur,
                remedy=_REMEDY,
            )
            yield Fault(name, problem, row, value=as_typed or None)


def _wrong_counts(counts: pl.DataFrame, entries: pl.DataFrame, month: Month) -> Iterator[Fault]:
    """REE's model does not say whether they take in `reganecuQH`."""
    found, hourly = entries["entries"].sum(), entries.filter(minutes=60)["entries"].sum()
    name, first, last = counts.select("source_file", *_SPAN_SCHEMA).row(0)
    for count, row in counts.select("count", "source_row").rows():
        if count not in (found, hourly) and month.first_day <= first <= month.last_day:
            days = (
                Message("on {day}", day=first)
                if first == last
                else Message("from {first_day} to {last_day}", first_day=first, last_day=last)
            )
            problem = Message(
                "REE made {count:,} entries {days}, but reganecu and reganecuQH hold {found:,}. {remedy}",
                count=count,
                days=days,
                found=found,
                remedy=_REMEDY,
            )
            yield Fault(name, problem, row, value=str(count))


_CHECKS = {"liquidia": _wrong_totals, "numraecu": _wrong_counts}
