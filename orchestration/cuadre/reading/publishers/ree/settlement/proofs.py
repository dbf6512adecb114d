"""Checks a statement against REE's totals and counts, `liquidia` and `numraecu`, for missing entries."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

import polars as pl

from cuadre.reading.cells.number_text import parse_whole
from cuadre.reading.files.model import Piece
from cuadre.reading.publishers.common.joining import Joining
from cuadre.reading.publishers.ree.settlement.member import FIGURE, Member, latest
from cuadre.reading.publishers.ree.settlement.names import run_rank

_RECORD_TYPE, _RECEIVABLE, _PAYABLE, _NET, _SEGMENT = 0, 7, 8, 9, 14
_SPAN_SCHEMA = {"date": pl.Date, "last_day": pl.Date}
# A total has three decimals, and an entry two.
_LEEWAY_EUR = Decimal("0.01")
_REMEDY = (
    "Give the whole zip as REE sent it. To compare only the entries that you have, list this file in the "
    "setting reading.ignore"
)


def read_totals(member: Member) -> Iterator[Piece]:
    first_day, last_day, rows = member.name.first_day, member.name.last_day, []
    for row, cells in member.body:
        # A row with no segment is a heading, or a total of several.
        if len(cells) > _SEGMENT and cells[_SEGMENT].upper() not in ("", "TOTAL", "SEGMENTO"):
            receivable, payable, net = (
                member.figure(cells[field], row, f"field {field + 1}")
                for field in (_RECEIVABLE, _PAYABLE, _NET)
            )
            net = abs(receivable or Decimal(0)) - abs(payable or Decimal(0)) if net is None else net
            rows.append(
                (first_day, last_day, cells[_RECORD_TYPE], cells[_SEGMENT].upper(), net, cells[_NET], row)
            )
    if first_day is None:
        member.log.note("warning", "not_read", "It is not read: only REE's own name for it says its days.")
    else:
        texts = dict.fromkeys(("record_type", "segment"), pl.String)
        yield member.part(
            "statement", _SPAN_SCHEMA | texts | {"total_eur": FIGURE, "as_typed": pl.String}, rows
        )


def read_counts(member: Member) -> Iterator[Piece]:
    rows = []
    for row, (written, text) in member.rows("date;number of entries"):
        if (count := parse_whole(text)) is None:
            member.log.fault("expected a whole number", row, "number of entries", text)
        elif day := member.day(written, row):
            rows.append((day, day, count, row))
    if len(rows) == 1 and member.name.first_day and member.name.last_day:
        # One count in a file of many days is of them all.
        rows = [(member.name.first_day, member.name.last_day, *rows[0][2:])]
    yield member.part("statement", _SPAN_SCHEMA | {"count": pl.Int64}, rows)


def prove_complete(joining: Joining, entries: pl.DataFrame) -> None:
    """Refuses a statement that REE's totals or counts contradict, and says whether they cover it."""
    totals, counts = (latest(joining, kind, "party", *_SPAN_SCHEMA) for kind in ("liquidia", "numraecu"))
    for (party,), of_party in entries.partition_by("party", as_dict=True).items():
        run = max(of_party["run"].unique(), key=run_rank)
        of_run = of_party.filter(run=run)
        fault_count = joining.report.fault_count
        days = set(of_party.filter(pl.col("entries") > 0)["date"])
        unproved = {
            kind: days
            - (check(joining, proof.filter(party=party, run=run), of_run) if proof is not None else set())
            for kind, proof, check in (
                ("liquidia", totals, _check_totals),
                ("numraecu", counts, _check_counts),
            )
        }
        log = joining.log_of(of_run.sort(pl.col("entries") == 0, "source_file").item(0, "source_file"))
        if lacking := [kind for kind, left in unproved.items() if left]:
            count = len(set().union(*unproved.values()))
            message = (
                f"An entry of the statement could be missing unnoticed: {count} of its {len(days)} days "
                f"are not covered by {' or '.join(lacking)} of the same run. Give the whole zip as REE "
                "sent it."
            )
            log.note("warning", "statement_unproved", message)
        elif days and fault_count == joining.report.fault_count:
            message = (
                f"No entry of run {run} is missing: its {of_run['entries'].sum():,} entries agree with REE's "
                "counts and with its totals by segment."
            )
            log.note("info", "statement_complete", message)


def _check_totals(joining: Joining, totals: pl.DataFrame, entries: pl.DataFrame) -> set[date]:
    """Returns the days that they cover."""
    covered: set[date] = set()
    for (name, first_day, last_day), of_file in totals.partition_by(
        "source_file", *_SPAN_SCHEMA, as_dict=True
    ).items():
        within = entries.filter(pl.col("date").is_between(first_day, last_day), pl.col("entries") > 0)
        found = dict(within.group_by("segment").agg(pl.sum("amount_eur")).rows())
        log = joining.log_of(name)
        for segment in sorted(found.keys() | set(of_file["segment"])):
            stated, found_eur = of_file.filter(segment=segment), found.get(segment, Decimal(0))
            # REE's model does not say whether the types of record are parts of a total or repeat it.
            by_type: dict[str, Decimal] = defaultdict(Decimal)
            for record_type, total_eur in stated.select("record_type", "total_eur").rows():
                by_type[record_type] += total_eur
            readings = [*by_type.values(), sum(by_type.values(), Decimal(0))]
            if all(abs(total_eur - found_eur) >= _LEEWAY_EUR for total_eur in readings):
                row, as_typed = stated.select("source_row", "as_typed").row(0) if by_type else (None, None)
                problem = (
                    f"REE's total of segment {segment} from {first_day} to {last_day} is "
                    f"{readings[0]:,.2f} EUR, but its entries add up to {found_eur:,.2f} EUR, so some are "
                    "missing or altered"
                )
                log.fault(problem, row, value=as_typed or None, remedy=_REMEDY)
        with joining.report.catching(name):
            log.raise_faults()
        covered |= set(within["date"])
    return covered


def _check_counts(joining: Joining, counts: pl.DataFrame, entries: pl.DataFrame) -> set[date]:
    """Returns the days that they cover. REE's model does not say whether they take in `reganecuQH`."""
    covered: set[date] = set()
    for (name,), of_file in counts.partition_by("source_file", as_dict=True).items():
        log, month = joining.log_of(name), joining.month
        for first_day, last_day, count, row in of_file.select(*_SPAN_SCHEMA, "count", "source_row").rows():
            within = entries.filter(pl.col("date").is_between(first_day, last_day))
            found, hourly = within["entries"].sum(), within.filter(minutes=60)["entries"].sum()
            if count not in (found, hourly) and month.first_day <= first_day <= month.last_day:
                days = f"on {first_day}" if first_day == last_day else f"from {first_day} to {last_day}"
                problem = f"REE made {count:,} entries {days}, but reganecu and reganecuQH hold {found:,}"
                log.fault(problem, row, value=str(count), remedy=_REMEDY)
            covered |= set(within["date"])
        with joining.report.catching(name):
            log.raise_faults()
    return covered
