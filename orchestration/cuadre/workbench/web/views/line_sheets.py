"""The download of a line's page."""

from collections.abc import Iterator

from cuadre.messages import Message, _
from cuadre.workbench.explain import Explanation
from cuadre.workbench.explain.words import citation, role_name, rule_text, term_number, term_value
from cuadre.workbench.explain.working import Step
from cuadre.workbench.reading import Record
from cuadre.workbench.web.pages import Sheet
from cuadre.workbench.web.views.source_sheets import input_sheets

STATES = {
    "priced": Message("priced"),
    "gap": Message("gap"),
    "absent": Message("no such line"),
    "damaged": Message("the run is damaged"),
}
_OF_THE_LINE = (
    *("line_id", "delivery_date", "period", "minutes", "start_utc", "unit", "participant", "brp", "service"),
    *(
        "component",
        "code",
        "direction",
        "block",
        "quantity",
        "quantity_unit",
        "price",
        "amount_eur",
        "rule_id",
    ),
)
_FIGURES = ("quantity", "price", "amount_eur")
_ROLE = {Message("role"): Message("What the row is to the line, such as its measure or its offer.")}
_COLUMNS = {
    Message("step"): Message("What is being worked out."),
    Message("formula"): Message("The rule's formula."),
    Message("with_values"): Message("The formula with the values that the run used."),
    Message("result"): Message("What the formula gives. Empty if it is unknown."),
    Message("measured_in"): Message("The unit of measure of the result."),
    Message("term"): Message("A name in the rule's formulas."),
    Message("value"): Message("The value, exactly as it was used."),
    Message("meaning"): Message("What the name means."),
    Message("assumption"): Message("What the amount takes for granted."),
    Message("remedy"): Message("What would settle the doubt."),
    Message("input_table"): Message("The input table."),
    Message("reading_id"): Message("The reading's name."),
    Message("reference"): Message("The operating procedure and section."),
    Message("reading"): Message("The choice that was made."),
    Message("line_state"): Message("Whether that run has the line, and has priced it."),
    Message("figures_of"): Message(
        "Whose figures they are. They cover all the lines of the component, unit and period."
    ),
}


def line_sheets(
    explanation: Explanation, steps: list[Step], history: list[Record], item: Record | None
) -> dict[str, Sheet]:
    line = explanation.line
    tables = {
        _("Line"): [{name: line.get(name) for name in _OF_THE_LINE} | {"gap": explanation.gap}],
        _("Formula"): list(map(_step, steps)),
        _("Values"): [
            {"term": name, "value": _value(value), "meaning": explanation.meaning(name)}
            for name, value in explanation.values.items()
        ],
        _("Assumptions"): list(map(worded_assumption, explanation.assumptions)),
        _("Readings"): list(map(worded_reading, explanation.readings)),
        _("In each run"): [
            {"run_id": row["run"].run_id, "label": row["run"].label, "line_state": STATES[row["state"]]}
            | {name: row[name] for name in (*_FIGURES, "rule_id")}
            for row in history
        ],
        _("In the statement"): list(_sides(item)) if item else [],
    }
    inputs = [(row, {"role": role_name(row.role)}) for row in explanation.inputs]
    return {name: Sheet(rows, _COLUMNS) for name, rows in tables.items()} | input_sheets(inputs, _ROLE)


def worded_assumption(stored: Record) -> Record:
    return {
        "assumption": rule_text(stored, "text"),
        "remedy": stored.get("remedy") and rule_text(stored, "remedy"),
        "input_table": stored.get("input_table"),
    }


def worded_reading(stored: Record) -> Record:
    reference = citation(stored.get("reference") or "")
    return {"reading_id": stored["reading_id"], "reference": reference, "reading": rule_text(stored, "text")}


def _step(step: Step) -> Record:
    texts = {"step": step.label, "formula": step.formula, "with_values": step.with_values}
    return texts | {"result": step.value, "measured_in": step.measured_in}


def _value(stored: str) -> object:
    number = term_number(stored)
    return term_value(stored) if number is None else number


def _sides(item: Record) -> Iterator[Record]:
    for side, name in (("ledger", _("Cuadre's ledger")), ("statement", _("The operator's statement"))):
        figures = (item[f"{side}_{figure}"] for figure in ("quantity", "price", "eur"))
        yield {"figures_of": name} | dict(zip(_FIGURES, figures, strict=True))
    if not item["reason"]:
        yield {"figures_of": _("Ledger less statement"), "amount_eur": item["difference_eur"]}
