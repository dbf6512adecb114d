"""The words for a comparison's codes and counts."""

from cuadre.core.components import component, components
from cuadre.core.services import service
from cuadre.messages import Message, plural, verbatim
from cuadre.workbench.compare.columns import HEADINGS
from cuadre.workbench.remembering import remembered

_LABELS = {
    "column": HEADINGS,
    "part": {
        "agree": Message("Agree"),
        "differ": Message("Differ"),
        "assumed": Message("Rest on our assumptions"),
        "not_settled": Message("Not settled by Cuadre"),
        "unknown_segment": Message("Not settled: unknown segments"),
        "not_selected": Message("Outside the chosen days and components"),
        "total": Message("Total"),
    },
    "status": {
        "repaid": Message("repaid in full"),
        "standing": Message("standing"),
        "new": Message("new difference"),
        "withdrawn": Message("no longer differs"),
        "not_compared": Message("not compared"),
    },
    "class": {
        "quantity": Message("quantity"),
        "price": Message("price"),
        "rounding": Message("rounding"),
        "missing": Message("missing entry"),
        "extra": Message("extra entry"),
        "amount": Message("amount"),
        "gap": Message("gap"),
    },
    "class_meaning": {
        "quantity": Message("The quantities differ."),
        "price": Message("The quantities agree, and the prices do not."),
        "rounding": Message(
            "Quantity and price agree within their tolerances, and rounding can explain the rest."
        ),
        "missing": Message("The ledger has it, and the statement does not."),
        "extra": Message("The statement has it, and the ledger does not."),
        "amount": Message(
            "The amounts differ, and the statement's quantity and price are absent or do not say why."
        ),
        "gap": Message(
            "The ledger has no price for it, so the difference is unknown and nothing is claimed."
        ),
    },
    "verdict": {"proved": Message("proved"), "supported": Message("supported"), "open": Message("open")},
    "treatment": {
        "claimed": Message("It is claimed."),
        "included": Message("It is claimed because you added it."),
        "excluded": Message("It is not claimed, because you dropped it."),
        "owed": Message("It does not net in your favour, so it is not claimed."),
        "barred": Message("This run gives no claim."),
        "open": Message("It is open, so it is not claimed."),
    },
    "bar": {
        "what_if": Message(
            "The run is a what-if, with coefficients other than the law's, so it gives no claim. "
            "Use the month's latest run."
        ),
        "forced_rules": Message(
            "The run is a what-if, under rules that were not in force in this month, so it gives no claim. "
            "Settle again without --rules."
        ),
        "superseded": Message(
            "A later run has superseded this one, so it gives no claim. "
            "Use the month's latest run, or settle these inputs again."
        ),
    },
    "reason": {
        "segment": Message("Cuadre does not settle this segment."),
        "no_inputs": Message("the run lacks the inputs of this component, on these days or altogether."),
        "not_checked": Message("an input was missing in these periods, so the run could not work them out."),
        "unknown_unit": Message("it is booked to a code that is no unit, zone or BRP of the run."),
        "gap": Message("the run has no price for it."),
        "day_not_stated": Message("the statement's files do not cover its day."),
        "unknown_segment": Message("Cuadre does not know its segment."),
        "awaits_segment": Message("it may be in a segment that Cuadre does not know."),
    },
    "side": {"ledger": Message("Calculated"), "statement": Message("Stated")},
    "answer": {
        "accepted": Message("accepted by REE"),
        "rejected": Message("rejected by REE"),
        "cancelled": Message("recorded by mistake"),
    },
}


def comparison_label(kind: str, code: str) -> Message:
    """`kind` is the column that holds the code. A `component` may also be a service, or a segment's code."""
    if kind == "component":
        return verbatim((component(code) if code in components() else service(code)).title)
    return _LABELS[kind][code]


@remembered
def label_text(kind: str, code: str) -> str:
    """A `comparison_label` in the current language."""
    return comparison_label(kind, code).translated()


def count_of_items(count: int) -> Message:
    return plural("{count:,} item", "{count:,} items", count=count)


def count_of_differences(count: int) -> Message:
    return plural("{count:,} difference", "{count:,} differences", count=count)


def count_of_causes(count: int) -> Message:
    return plural("{count:,} cause", "{count:,} causes", count=count)
