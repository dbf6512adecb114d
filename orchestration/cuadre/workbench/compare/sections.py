"""The short tables of a comparison, worded for people."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import duckdb

from cuadre.messages import Message, _, ngettext
from cuadre.workbench.compare.causes import CAUSES, assumption_sentence, cause_sentence, standing_sentence
from cuadre.workbench.compare.labels import comparison_label, label_text
from cuadre.workbench.compare.recording import has_table
from cuadre.workbench.compare.tables import TABLES
from cuadre.workbench.reading import Record, euros, records

_ROWS_SHOWN = 10

_FOLLOW_UP_BY_CAUSE = """
with sums as (
    select status, status_order, if(status in ('standing', 'new'), cause, earlier_cause) as cause,
        count(*) as differences, sum(earlier_difference_eur) as earlier_difference_eur,
        sum(repaid_eur) as repaid_eur, sum(difference_eur) as difference_eur
    from follow_up group by 1, 2, 3
),
both_causes as (
    select false as is_later, * from earlier_causes union all by name select true as is_later, * from causes
)
select sums.*, kind, component, unit, from_utc, to_utc, verdict
from sums inner join both_causes
    on sums.cause = both_causes.cause and is_later = (status in ('standing', 'new'))
order by verdict = 'open', status_order, cause_number
"""
_CLAIMS = f"""
select listed.*, kind, component, unit, from_utc, to_utc
from ({TABLES["claims"]}) as listed inner join claimed_causes using (cause) order by claim_number, cause
"""
_ANY_CHANGE = "from follow_up where status != 'standing' or repaid_eur != 0 limit 1"
_ASSUMPTIONS = f"""
select listed.*, assumption as text, text_es, remedy_es
from ({TABLES["assumptions"]}) as listed left join run_assumptions on assumption = text
order by resting_eur desc, assumption
"""


@dataclass(frozen=True)
class Layout:
    """`worded` gives a row's cells, by the names of their columns."""

    title: Message
    sheet: Message
    query: str
    worded: Callable[[Record], Record]


@dataclass(frozen=True)
class Section:
    """`name` is its key in `TABLES`. `found` has the query's row behind each of `rows`; `more` were cut."""

    name: str
    layout: Layout
    rows: list[Record]
    found: list[Record]
    more: bool

    @property
    def headings(self) -> list[Message]:
        return [comparison_label("column", column) for column in self.rows[0]]

    @property
    def cells(self) -> list[list[Any]]:
        return [list(row.values()) for row in self.rows]


def sections(connection: duckdb.DuckDBPyConnection, limit: int | None = _ROWS_SHOWN) -> Iterator[Section]:
    """The lead table, and then every other that has rows. With no `limit`, the differences are left out."""
    layouts = _LAYOUTS.copy()
    for name, table in (("claims", "followed_claims"), ("follow_up", "follow_up")):
        if not has_table(connection, table):
            del layouts[name]
    # The table of claims says all that there is to say of a statement that has not moved.
    if "claims" in layouts and not connection.execute(_ANY_CHANGE).fetchall():
        del layouts["follow_up"]
    if limit is None:
        del layouts["differences"]
    for name, layout in layouts.items():
        found = records(connection, layout.query if limit is None else f"{layout.query} limit {limit + 1}")
        if shown := found[:limit]:
            yield Section(name, layout, list(map(layout.worded, shown)), shown, len(found) > len(shown))


def _picked(record: Record, *columns: str) -> Record:
    return {column: record[column] for column in columns}


def _labels(record: Record, *columns: str) -> Record:
    return {column: label_text(column, record[column]) for column in columns}


def _part(record: Record) -> Record:
    return _labels(record, "part") | _picked(record, "items", "statement_eur", "ledger_eur", "difference_eur")


def _cause(record: Record) -> Record:
    return {
        **_labels(record, "verdict"),
        **_picked(record, "differences", "difference_eur"),
        "claimable_eur": record["claimed_eur"],
        "cause_text": f"{record['cause']}: {cause_sentence(record)} {standing_sentence(record)}",
    }


def sending_sentences(claim: Record) -> list[str]:
    """For a row of `followed_claims`: when the cause was claimed, and Red Eléctrica's answer."""
    answers = {
        None: _("No answer is recorded."),
        "accepted": _("Accepted on {answered_on}.", answered_on=claim["answered_on"]),
        "rejected": _("Rejected on {answered_on}.", answered_on=claim["answered_on"]),
    }
    sent = _("Sent on {sent_on}.", sent_on=claim["sent_on"])
    return [sent, answers[claim["answer"]], *filter(None, [claim["note"]])]


def _claim(record: Record) -> Record:
    sentences = [f"{record['cause']}:", cause_sentence(record), *sending_sentences(record)]
    if amount := record["rejected_eur"]:
        sentences.append(
            _("The {rejected_eur} rejected do not count as standing.", rejected_eur=euros(amount))
        )
    if amount := record["withdrawn_eur"]:
        sentences.append(
            _(
                "{withdrawn_eur} no longer differ, because your inputs have changed.",
                withdrawn_eur=euros(amount),
            )
        )
    if amount := record["not_compared_eur"]:
        sentences.append(
            _("{not_compared_eur} could not be compared this time.", not_compared_eur=euros(amount))
        )
    if amount := record["claimed_eur"] - record["new_eur"]:
        sentences.append(
            _("It also asked again for {again_eur} of an earlier claim.", again_eur=euros(amount))
        )
    figures = {"claimed_eur": record["new_eur"]} | _picked(record, "repaid_eur", "standing_eur")
    return figures | {"cause_text": " ".join(sentences)}


def _followed_up(record: Record) -> Record:
    # What was repaid of a claim is another figure: this one also counts differences that were never claimed.
    return {
        **_labels(record, "status", "verdict"),
        "earlier_difference_eur": record["earlier_difference_eur"],
        "corrected_eur": record["repaid_eur"],
        "left_eur": record["difference_eur"],
        "cause_text": cause_sentence(record),
    }


def _difference(record: Record) -> Record:
    first, *others = (record["line_ids"] or "").split(" ")
    return {
        **_labels(record, "verdict", "class"),
        **_picked(record, "component", "unit", "delivery_date", "period", "minutes"),
        **_picked(record, "ledger_eur", "statement_eur", "difference_eur"),
        "line_id": f"{first} ..." if others else first,
    }


def _assumption(record: Record) -> Record:
    figures = _picked(record, "lines", "resting_eur", "difference_eur")
    return figures | {"assumption_text": assumption_sentence(record)}


def _not_settled(record: Record) -> Record:
    name, why = _labels(record, "component", "reason").values()
    subject = f"{name} ({record['description']})" if record["description"] else name
    return _picked(record, "items", "statement_eur") | {"why_not": f"{subject}: {why}"}


def _segment(record: Record) -> Record:
    proposal = _('No lines of the ledger match it. If Cuadre does not settle it, map it to "ignore".')
    if record["proposed_component"]:
        proposal = ngettext(
            "It matches {component} in {matched:,} of {count:,} hour, with the same amount in {same:,}.",
            "It matches {component} in {matched:,} of {count:,} hours, with the same amount in {same:,}.",
            count=record["hours"],
            component=record["proposed_component"],
            matched=record["matched_hours"],
            same=record["same_amount_hours"],
        )
    described = f"{record['description'].rstrip('.')}. " if record["description"] else ""
    return _picked(record, "segment", "entries", "statement_eur") | {"proposal": described + proposal}


_LAYOUTS = {
    "parts": Layout(Message("The statement's total, in parts"), Message("Parts"), TABLES["parts"], _part),
    "claims": Layout(Message("Claims sent"), Message("Claims sent"), _CLAIMS, _claim),
    "follow_up": Layout(
        Message("Since the earlier statement"), Message("Follow-up"), _FOLLOW_UP_BY_CAUSE, _followed_up
    ),
    "causes": Layout(
        Message("Differences by cause (a positive one is in your favour)"), Message("Causes"), CAUSES, _cause
    ),
    "differences": Layout(
        Message("Differences, largest first"), Message("Differences"), TABLES["differences"], _difference
    ),
    "assumptions": Layout(
        Message("What rests on our assumptions"), Message("Assumptions"), _ASSUMPTIONS, _assumption
    ),
    "not_settled": Layout(
        Message("Not settled by Cuadre, and never claimed"),
        Message("Not claimed"),
        TABLES["not_settled"],
        _not_settled,
    ),
    "segments": Layout(
        Message("Segments that Cuadre does not know, which are not claimed"),
        Message("Unknown segments"),
        TABLES["segments"],
        _segment,
    ),
}
