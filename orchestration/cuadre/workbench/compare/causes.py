"""A cause in sentences: what the two sides show, and what becomes of it."""

from datetime import datetime, timedelta

from cuadre.core.periods import local_time
from cuadre.core.tables import input_tables
from cuadre.language import language
from cuadre.messages import Message, _
from cuadre.workbench.compare.labels import label_text
from cuadre.workbench.reading import Record, euros, in_language
from cuadre.workbench.remembering import remembered

CAUSES = """
select causes.*, assumption as text, text_es, remedy, remedy_es
from causes left join run_assumptions on assumption = text order by cause_number
"""

# Each says only what the two sides show. Only a record that explains the whole difference is named.
_KINDS = {
    "meter": Message("The meter of {unit}: the statement rests on other measures {when}."),
    "balance": Message("The imbalance of {unit}: the statement has another quantity {when}."),
    "price": Message("{component}: the statement uses another price {when}."),
    "offer": Message("{component} of {unit}: the statement does not use the price of its offer {when}."),
    "quantity": Message("{component} of {unit}: the statement has another quantity {when}."),
    "missing": Message("{component} of {unit}: the statement has no entry {when}."),
    "extra": Message(
        "{component} of {unit}: the statement has an entry {when}, and our calculation has none."
    ),
    "exempt": Message(
        "{component} of {unit}: the statement charges it {when}, in hours that an activation exempts."
    ),
    "amount": Message("{component} of {unit}: the statement has another amount {when}."),
    "rounding": Message("Rounding, {when}."),
    "gap": Message("{component} of {unit}: our calculation has no amount {when}."),
}
# Why a cause is open, and what would decide it.
_DOUBTS = {
    "assumption": Message("Our amount rests on an assumption."),
    "gap": Message("Add the input that its lines lack, which cuadre explain names, and settle again."),
    "rounding": Message("Each side may have rounded in its own way."),
    "earlier_version": Message(
        "An earlier version of Cuadre settled this run, and did not mark all that it assumed. Settle the "
        "month again."
    ),
    "other_run": Message(
        "The ledger does not rest on the meters and prices of the statement's run. Settle again with both "
        "zips of that run."
    ),
    "own_price": Message(
        "The price comes from your own table, and each run may revise it. Settle again with the "
        "liquicomun of the statement's run."
    ),
    "provisional_price": Message(
        "The price comes from a provisional source. Settle again with the liquicomun of the statement's run."
    ),
    "price_in_doubt": Message(
        "The published price is rounded, or a finding puts its file in doubt. Read that finding, and add "
        "the whole liquicomun."
    ),
    "price_unchecked": Message(
        "A record explains the quantity, but the statement's price could not be confirmed. Add the "
        "liquicomun of its run."
    ),
    "absent_row": Message(
        "Our amount holds only if no row is absent from {table}. Add that table's rows of these days."
    ),
    "shared_unit": Message("The unit has several owners, and the statement may show only your share."),
    "total": Message(
        "The statement gives totals by day or by month, which do not show what they net or where they "
        "differ. Its entries by period, in Red Eléctrica's zip, would decide it."
    ),
    "no_record": Message("No record of yours explains it. Most likely, rows are absent from {table}."),
    "unexplained": Message(
        "No single record of yours explains it. Most likely, a meter, a programme or an assignment "
        "differs from the operator's. Its own measures, in {table}, would decide it."
    ),
    "witness": Message(
        "The statement has other entries there that the ledger cannot account for, so your files are "
        "incomplete or a segment is not mapped."
    ),
    "statement_partial": Message(
        "The statement's files may not hold all of that day. Give the whole zip, or the whole table."
    ),
    "statement_in_doubt": Message(
        "A finding puts the statement's own file in doubt. The notes say why, and how to mend it."
    ),
    "exceptional": Message(
        "The statement may be paying the exceptional price, as for a rejected offer. Check the operator's "
        "answer to the offer, and add the day-ahead prices."
    ),
    "offset": Message(
        "Another component of the same service differs in that hour, so the statement may book the two "
        "together. Check how its segments are mapped."
    ),
    "narrowed": Message(
        "Some of its entries are outside the days or components that you chose, and a cause is claimed "
        "whole. Compare them too."
    ),
    "pattern": Message(
        "It runs through most of the month, which suggests a wrong or partial file more than an error. "
        "Red Eléctrica's two zips would decide it."
    ),
}


def cause_sentence(cause: Record) -> str:
    """For a row of the table `causes`."""
    name = cause["component"] and label_text("component", cause["component"])
    template, when = _KINDS[cause["kind"]], _span(cause["from_utc"], cause["to_utc"])
    return _(template, component=name, unit=cause["unit"], when=when)


def standing_sentence(cause: Record) -> str:
    """For a row of `CAUSES`: what becomes of it, or else why it is open and what would decide it."""
    sentences = []
    if cause["stake_eur"] != cause["difference_eur"]:
        sentences.append(_("The part that can be shown is {amount}.", amount=euros(cause["stake_eur"])))
    if cause["treatment"] != "open":
        sentences.append(label_text("treatment", cause["treatment"]))
    if cause["doubt"]:
        sentences.append(_doubt_sentences(cause["doubt"], cause["input_table"]))
    if cause["doubt"] == "assumption":
        sentences.append(assumption_sentence(cause))
    return " ".join(sentences)


@remembered
def _doubt_sentences(doubt: str, input_table: str) -> str:
    table = input_tables().get(input_table)
    name = table and (table.aliases[0] if language() == "es" and table.aliases else table.name)
    template = _DOUBTS[doubt]
    why = _(template, table=name)
    return " ".join([why, _("Check {table}.", table=name)]) if table and doubt == "witness" else why


def assumption_sentence(assumption: Record) -> str:
    """Its text, and what would settle it."""
    return " ".join(filter(None, [in_language(assumption, "text"), in_language(assumption, "remedy")]))


@remembered
def _span(from_utc: datetime, to_utc: datetime) -> str:
    """In Madrid time."""
    start, end = local_time(from_utc), local_time(to_utc)
    if local_time(to_utc - timedelta(minutes=1)).date() != start.date():
        return _("between {start:%Y-%m-%d %H:%M} and {end:%Y-%m-%d %H:%M}", start=start, end=end)
    first = f"{start:%H:%M}"
    last = f"{end:%H:%M}" if end.date() == start.date() else "24:00"
    return _("on {day} from {start} to {end}", day=start.date(), start=first, end=last)
