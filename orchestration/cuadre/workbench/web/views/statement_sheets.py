"""The sheets that the front page and the Statement pages download, and what their columns mean."""

from dataclasses import replace

from cuadre.messages import Message
from cuadre.workbench.compare.labels import comparison_label
from cuadre.workbench.compare.sections import Section
from cuadre.workbench.figures.listing import Listing
from cuadre.workbench.position.table import STATED
from cuadre.workbench.reading import Record
from cuadre.workbench.web.columns import Columns
from cuadre.workbench.web.pages import Sheet

_CODED = ("part", "class", "verdict", "treatment", "reason", "side", "answer")

COLUMNS: Columns = {
    # Items
    Message("rank"): Message("The difference's number, from the largest. The claim uses the same."),
    Message("class"): Message(
        "What differs: the quantity, the price or the amount; or the side that lacks it."
    ),
    Message("part"): Message("The part of the statement's total."),
    Message("reason"): Message("Why the item could not be compared."),
    Message("ledger_eur"): Message("What Cuadre calculates. Positive is paid to the unit."),
    Message("statement_eur"): Message("What the statement says. Positive is paid to the unit."),
    Message("difference_eur"): Message(
        "The ledger less the statement, where both can be compared. Positive is in your favour."
    ),
    Message("ledger_quantity"): Message("Cuadre's quantity, in MWh or MW."),
    Message("statement_quantity"): Message("The statement's quantity, in MWh or MW."),
    Message("ledger_price"): Message("Cuadre's price, in euros for each MWh or MW."),
    Message("statement_price"): Message("The statement's price, in euros for each MWh or MW."),
    Message("cause"): Message("The name of the event behind the difference."),
    Message("verdict"): Message(
        "Whether the cause is proved, supported or open. An open one is not claimed."
    ),
    Message("treatment"): Message("Whether the claim holds the cause, and why not."),
    Message("claimable_eur"): Message("The part of the difference that this run's claim holds."),
    Message("line_ids"): Message("The ledger lines that the item adds up."),
    Message("side"): Message("Whether the row is of the ledger or of the statement."),
    # The tables of the outcome
    Message("items"): Message(
        "How many items the row adds up. An item is one component of one unit in one period."
    ),
    Message("differences"): Message("How many items differ."),
    Message("entries"): Message("How many rows of the statement the row adds up."),
    Message("cause_text"): Message("The cause in words, and what became of it."),
    Message("status"): Message("What became of the earlier statement's difference."),
    Message("earlier_difference_eur"): Message("The difference in the earlier statement."),
    Message("corrected_eur"): Message(
        "By how much this statement narrows it, whether it was claimed or not."
    ),
    Message("left_eur"): Message("The difference in this statement."),
    Message("resting_eur"): Message("The euros that rest on it, paid or charged, without their signs."),
    Message("assumption_text"): Message("The assumption, and what would settle it."),
    Message("why_not"): Message("What Cuadre does not settle, and why."),
    Message("segment"): Message("The operator's code for a kind of entry."),
    Message("proposal"): Message("The operator's description, and the component that matches the segment."),
    # Claims
    Message("claim_number"): Message("The claim's number within its month."),
    Message("sent_on"): Message("The day on which the claim was sent."),
    Message("answer"): Message("Red Eléctrica's answer, if one is recorded."),
    Message("answered_on"): Message("The day of that answer."),
    Message("note"): Message("A remark on the row."),
    Message("claimed_eur"): Message(
        "What the claims that were sent ask for. What was claimed twice counts once."
    ),
    Message("repaid_eur"): Message("What a later statement has paid of what was claimed."),
    Message("standing_eur"): Message("What was claimed, is still unpaid, and has not been rejected."),
    Message("rejected_eur"): Message("What was claimed, is still unpaid, and has been rejected."),
    Message("withdrawn_eur"): Message(
        "What was claimed and no longer differs, because your own inputs have changed."
    ),
    # The position
    **{
        Message("stated_{name}_eur", name=name.lower()): Message("The total of statement {name}.", name=name)
        for name in STATED.values()
    },
    Message("not_compared_eur"): Message("The part of the statement for which Cuadre has no figure."),
    Message("accrued_eur"): Message("What Cuadre calculates and no statement covers yet."),
    Message("settlement_run"): Message("Red Eléctrica's name for the last statement, such as C2."),
    Message("next_deadline"): Message("The next last day for claims on the month."),
    Message("deadline_run"): Message("The settlement whose claims close on that day."),
    Message("is_whole"): Message("Whether all the month's figures could be worked out."),
    Message("skipped_services"): Message("The services that the run's settings leave out."),
    Message("compared_items"): Message("How many items of the statement were compared."),
    Message("unknown_differences"): Message(
        "How many differences are of unknown size. The euros leave them out."
    ),
}


def sheet_of(rows: Listing | list[Record]) -> Sheet:
    """With words for the codes."""
    if isinstance(rows, Listing):
        return Sheet(replace(rows, rows=list(map(_in_words, rows.rows))), COLUMNS)
    return Sheet(list(map(_in_words, rows)), COLUMNS)


def section_sheet(section: Section) -> Sheet:
    """A cause's name has a column of its own, which ties the row to the sheet of items."""
    names = [{key: row[key] for key in ("claim_number", "cause") if key in row} for row in section.found]
    return Sheet([name | row for name, row in zip(names, section.rows, strict=True)], COLUMNS)


def _in_words(row: Record) -> Record:
    return row | {column: comparison_label(column, row[column]) for column in _CODED if row.get(column)}
